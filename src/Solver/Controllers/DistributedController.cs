using System.Diagnostics;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Controllers;

/// <summary>A controller that works in rounds over the zones, and so runs on threads and as durable activities alike.</summary>
internal abstract class DistributedController : IController
{
    /// <summary>
    /// The algorithm's outer loop. It is also orchestrator code, and is replayed: it awaits nothing but the executor, and
    /// decides by nothing but the executor's answers.
    /// </summary>
    public abstract Task RunAsync(IExecutor executor);

    /// <summary>A blank workspace. Every activity makes one, so this does as little as it can.</summary>
    public abstract Workspace CreateWorkspace(Problem problem);

    public Proposal Propose(Problem problem, WarmStart? warmStart, ZoneThreads threads, CancellationToken deadline)
    {
        var workspace = CreateWorkspace(problem);
        workspace.Start(warmStart);

        var run = RunAsync(new ThreadExecutor(workspace, threads, deadline));
        Debug.Assert(run.IsCompleted, "The thread executor never yields.");
        if (!run.IsCanceled)
            run.GetAwaiter().GetResult();
        return workspace.Conclude(finished: !run.IsCanceled);
    }
}
