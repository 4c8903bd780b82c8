using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// Every decision optimised together, by a primal-dual interior-point method whose Newton system is solved zone by zone.
/// <see cref="InteriorPoint"/> has the iteration.
/// </summary>
internal sealed class JointController : DistributedController
{
    /// <summary>A fan that may stop takes any flow from zero up.</summary>
    public static Stage Relaxed { get; } = new("interior-point");

    /// <summary>Each fan is rounded to on or off.</summary>
    public static Stage Rounded { get; } = new("rounded-fans");

    public override async Task RunAsync(IExecutor executor)
    {
        if (!await executor.RunAsync(Relaxed))
            await executor.RunAsync(Rounded);
    }

    public override Workspace CreateWorkspace(Problem problem) => new JointWorkspace(problem);
}
