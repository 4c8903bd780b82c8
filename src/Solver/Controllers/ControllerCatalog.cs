using HvacCloud.Solver.Baselines.Central;
using HvacCloud.Solver.Baselines.Dcv;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Baselines.Token;
using HvacCloud.Solver.Tldm;

namespace HvacCloud.Solver.Controllers;

/// <summary>Every controller, by the name that users give it.</summary>
internal static class ControllerCatalog
{
    public const string Tldm = "tldm";
    public const string Joint = "joint";
    public const string Token = "token";
    public const string Dcv1 = "dcv1";
    public const string Dcv2 = "dcv2";
    public const string Centralized = "centralized";
    public const string Sqp = "sqp";
    public const string Rules = "rules";

    public static IReadOnlyList<string> Names { get; } = [Tldm, Joint, Token, Dcv1, Dcv2, Centralized, Sqp, Rules];

    /// <exception cref="ControllerUnavailableException">The controller needs something that this machine lacks.</exception>
    public static IController Create(ControllerSettings settings) => settings.Name switch
    {
        Tldm => new TldmController(settings.AdalStep),
        Token => new TokenController(),
        Dcv1 or Dcv2 => new DcvController(DcvRule.Of(settings)),
        Centralized => new CentralController(new IpoptSolver(IpoptLibrary.Load())),
        Sqp => new CentralController(new SqpSolver(), keepsToPaper: true),
        Rules => new RulesController(),
        Joint => new Solver.Joint.JointController(),
        _ => throw new ArgumentException($"There is no controller named '{settings.Name}'.", nameof(settings)),
    };
}

/// <summary>A controller cannot run here. The message says why, and what to do.</summary>
internal sealed class ControllerUnavailableException(string message) : Exception(message);
