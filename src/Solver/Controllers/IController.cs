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

/// <summary>A controller's answer, before it is checked on the exact model.</summary>
/// <param name="Rounds">How often the zones were asked.</param>
/// <param name="Converged">False when the round cap or the deadline ended the search.</param>
/// <param name="Memory">Finite numbers that give the same controller a <see cref="WarmStart"/> in a later slot.</param>
internal sealed record Proposal(StepControls[] Steps, int Rounds, bool Converged, double[] Memory);

/// <summary>
/// An earlier proposal's memory. The caller sees to it that the controller, the zones, their AHUs and the horizon are
/// the same; limits and loads may have changed.
/// </summary>
/// <param name="StepsAgo">How many steps earlier that plan began: at least 1, and less than the horizon.</param>
internal sealed record WarmStart(double[] Memory, int StepsAgo);
