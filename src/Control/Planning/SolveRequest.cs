using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Planning;

/// <summary>
/// All that a controller needs for one slot. It survives a round trip through <see cref="Formats.ProductJson"/>.
/// </summary>
internal sealed class SolveRequest(
    ControllerSettings controller, Building building, BuildingState start, StepConditions[] steps, WarmStart? warmStart)
{
    private Problem? problem;

    public ControllerSettings Controller => controller;

    public Building Building => building;

    public BuildingState Start => start;

    public StepConditions[] Steps => steps;

    public WarmStart? WarmStart => warmStart;

    public ProblemContext? Context { get; init; }

    /// <summary>Built on first use, and then shared by the solve and the check.</summary>
    public Problem ToProblem() => problem ??= new Problem(building, start, steps, Context);
}
