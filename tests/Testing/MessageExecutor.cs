using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Testing;

/// <summary>
/// Takes every step on a blank workspace, from messages alone, and so shows that a controller keeps no hidden state.
/// </summary>
internal sealed class MessageExecutor(DistributedController controller, Problem problem, int zonesPerTask) : IExecutor
{
    private double[] shared;
    private ZoneTask[] tasks;

    public async Task<Proposal> ProposeAsync(WarmStart? warmStart)
    {
        var workspace = Blank();
        workspace.Start(warmStart);
        Save(workspace);
        await controller.RunAsync(this);
        return Restored().Conclude(finished: true);
    }

    public ValueTask<bool> RunAsync(Stage stage)
    {
        var workspace = Restored();
        var status = workspace.Begin(stage);
        Save(workspace);
        while (status == StageStatus.NeedsRound)
        {
            workspace = Blank();
            status = workspace.Gather(shared, [.. tasks.Select(task => Blank().Solve(task))]);
            Save(workspace);
        }

        return ValueTask.FromResult(status == StageStatus.Settled);
    }

    private Workspace Blank() => controller.CreateWorkspace(problem);

    private Workspace Restored()
    {
        var workspace = Blank();
        workspace.Restore(shared, tasks);
        return workspace;
    }

    private void Save(Workspace workspace) => (shared, tasks) = (workspace.SaveShared(), workspace.SaveTasks(zonesPerTask));
}
