using System.Text.Json.Serialization;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Controllers;

/// <summary>A way to choose a horizon's controls. It keeps nothing between slots but what it returns as memory.</summary>
internal interface IController
{
    /// <summary>
    /// Plans in this process. Once the <paramref name="deadline"/> has passed, it returns the best that it has.
    /// </summary>
    Proposal Propose(Problem problem, WarmStart? warmStart, ZoneThreads threads, CancellationToken deadline);
}

/// <summary>How a search ended.</summary>
internal enum SolverOutcome
{
    Solved,

    /// <summary>The residuals stalled a little above the tolerance.</summary>
    AlmostSolved,
    RoundLimit,
    Deadline,
    NumericalError,
}

/// <summary>One line of an interior-point method's log. The residuals are scaled, and are those before the step.</summary>
/// <param name="Gap">The duality gap, as a share of the cost.</param>
internal readonly record struct Iteration(double Cost, double Primal, double Dual, double Gap, double Barrier, double Step);

/// <summary>A controller's answer, before it is checked on the exact model.</summary>
/// <param name="Rounds">How often the zones were asked.</param>
/// <param name="Memory">Finite numbers that give the same controller a <see cref="WarmStart"/> in a later slot.</param>
internal sealed record Proposal(StepControls[] Steps, int Rounds, SolverOutcome Outcome, double[] Memory)
{
    /// <summary>The largest scaled residual of the optimality conditions, where the method measures them.</summary>
    public double? Residual { get; init; }

    [JsonIgnore]
    public IReadOnlyList<Iteration> Log { get; init; } = [];

    [JsonIgnore]
    public bool Converged => Outcome is SolverOutcome.Solved or SolverOutcome.AlmostSolved;

    /// <summary>For a method whose own test of convergence is all that it has.</summary>
    public static SolverOutcome OutcomeOf(bool finished, bool converged) =>
        !finished ? SolverOutcome.Deadline : converged ? SolverOutcome.Solved : SolverOutcome.RoundLimit;
}

/// <summary>
/// An earlier proposal's memory. The caller sees to it that the controller, the zones, their AHUs and the horizon are
/// the same; limits and loads may have changed.
/// </summary>
/// <param name="StepsAgo">How many steps earlier that plan began: at least 1, and less than the horizon.</param>
internal sealed record WarmStart(double[] Memory, int StepsAgo);
