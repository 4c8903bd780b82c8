using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// Flows, reheat and outdoor air optimised together, by a primal-dual interior-point method whose Newton system is solved zone
/// by zone. <see cref="JointWorkspace"/> has the iteration.
/// </summary>
internal sealed class JointController : DistributedController
{
    public static Stage InteriorPoint { get; } = new("interior-point");

    public override async Task RunAsync(IExecutor executor) => await executor.RunAsync(InteriorPoint);

    public override Workspace CreateWorkspace(Problem problem) => new JointWorkspace(problem);
}
