using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Baselines.Token;

/// <summary>
/// Token-based scheduling, the paper's DTBSS. It holds temperature alone, with the least outdoor air, and so marks what air
/// quality costs.
/// </summary>
internal sealed class TokenController : DistributedController
{
    /// <summary>Each zone finds the least cumulative cooling that keeps its band: its tokens.</summary>
    public static Stage Request { get; } = new("request-tokens");

    /// <summary>The scheduler buys that cooling at least cost, and the zones turn their shares into flows.</summary>
    public static Stage Allocate { get; } = new("allocate-tokens");

    public override async Task RunAsync(IExecutor executor)
    {
        await executor.RunAsync(Request);
        await executor.RunAsync(Allocate);
    }

    public override Workspace CreateWorkspace(Problem problem) => new TokenWorkspace(PaperProblem.Of(problem));
}
