using HvacCloud.Service.Planning.Running;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using Microsoft.DurableTask;

namespace HvacCloud.Service.Planning.Solving;

/// <summary>Makes the controller that some settings name.</summary>
internal delegate IController ControllerFactory(ControllerSettings settings);

/// <summary>
/// Runs a controller's stages from within an orchestration. It only passes parcels on, unopened, so a replay computes nothing.
/// </summary>
internal sealed class DurableExecutor(TaskOrchestrationContext context, SolveJob job) : IExecutor
{
    private SolveState? state;
    private int stages;

    /// <summary>Runs the controller's own loop, the same that threads run, to its end or to the job's cutoff.</summary>
    public static async Task<SolveOutcome> RunRoundsAsync(
        TaskOrchestrationContext context, SolveJob job, ControllerFactory controllers)
    {
        if (job.ZonesPerActivity == 0)
            return new SolveOutcome(job, State: null, Finished: false);

        var executor = new DurableExecutor(context, job);
        try
        {
            await ((DistributedController)controllers(job.Controller)).RunAsync(executor);
            return new SolveOutcome(job, executor.state, Finished: true);
        }
        catch (OperationCanceledException)
        {
            return new SolveOutcome(job, executor.state, Finished: false);
        }
    }

    public async ValueTask<bool> RunAsync(Stage stage)
    {
        state = await context.CallAsync<SolveState?>(Protocol.BeginStage, new BeginInput(job, state, stage))
            ?? throw new OperationCanceledException();

        if (state.Status == StageStatus.NeedsRound)
        {
            var instance = new SubOrchestrationOptions { InstanceId = $"{job.Run.Name}:{++stages}" };
            state = await context.CallSubOrchestratorAsync<SolveState>(Protocol.RunStage, new StageInput(job, state), instance);
        }

        return state.Status == StageStatus.NeedsRound
            ? throw new OperationCanceledException()
            : state.Status == StageStatus.Settled;
    }
}
