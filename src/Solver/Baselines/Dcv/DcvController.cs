using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Tldm;

namespace HvacCloud.Solver.Baselines.Dcv;

/// <summary>
/// Demand-controlled ventilation: the ULC's flows, with outdoor air from head counts and floor area, not from CO2.
/// </summary>
internal sealed class DcvController(DcvRule rule) : DistributedController
{
    public override async Task RunAsync(IExecutor executor)
    {
        bool damperSettled;
        do
        {
            await executor.RunAsync(TldmController.UpperLevel);
            damperSettled = await executor.RunAsync(TldmController.Damper);
        }
        while (!damperSettled);
    }

    public override Workspace CreateWorkspace(Problem problem) => new DcvWorkspace(PaperProblem.Of(problem), rule);
}
