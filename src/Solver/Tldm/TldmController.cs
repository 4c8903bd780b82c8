using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm;

/// <summary>The two-level distributed method of Yang, Srinivasan, Hu and Spanos.</summary>
internal sealed class TldmController(AdalStep adalStep) : DistributedController
{
    /// <summary>The ULC: the cheapest flows that hold temperature.</summary>
    public static Stage UpperLevel { get; } = new("upper-level");

    /// <summary>The LLC's first phase, Algorithm 1: the least extra flow that holds CO2.</summary>
    public static Stage LowerLevel { get; } = new("lower-level");

    /// <summary>Algorithm 2, and the LLC's second phase: more outdoor air where flow alone cannot hold both.</summary>
    public static Stage Damper { get; } = new("damper");

    /// <summary>Algorithm 3: add outdoor air until the zones hold both temperature and CO2.</summary>
    public override async Task RunAsync(IExecutor executor)
    {
        bool damperSettled;
        do
        {
            await executor.RunAsync(UpperLevel);
            await executor.RunAsync(LowerLevel);
            damperSettled = await executor.RunAsync(Damper);
        }
        while (!damperSettled);
    }

    public override Workspace CreateWorkspace(Problem problem) => new TldmWorkspace(PaperProblem.Of(problem), adalStep);
}
