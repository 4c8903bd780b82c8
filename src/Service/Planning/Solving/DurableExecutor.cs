using HvacCloud.Service.Planning.Running;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using Microsoft.DurableTask;

namespace HvacCloud.Service.Planning.Solving;

/// <summary>Makes the controller that some settings name.</summary>
internal delegate IController ControllerFactory(ControllerSettings settings);

/// <summary>
/// Runs a controller's stages from within an orchestration. It only passes payloads on, unopened, so a replay computes nothing.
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

/// <summary>A stage's rounds: fan out to the zones, gather their replies, and again until the coordinator is content.</summary>
internal static class StageOrchestration
{
    /// <summary>A history is replayed whenever an activity ends, so it is started afresh after about this many.</summary>
    public const int ActivitiesPerHistory = 100;

    /// <returns>
    /// The last state. It still needs a round if the cutoff came first; a round that is cut short leaves no trace.
    /// </returns>
    public static async Task<SolveState> RunAsync(TaskOrchestrationContext context, StageInput input)
    {
        var (job, state) = input;
        for (var activities = 0; activities < ActivitiesPerHistory; activities += state.Batches.Length + 1)
        {
            if (await FanOutAsync(context, new FanOutInput(job, state.Broadcast, state.Batches)) is not { } replies)
                return state;

            var next = await context.CallAsync<SolveState?>(Protocol.GatherRound, new GatherInput(job, state.Shared, replies));
            if (next is null)
                return state;

            state = next;
            if (state.Status != StageStatus.NeedsRound)
                return state;
        }

        context.ContinueAsNew(new StageInput(job, state), preserveUnprocessedEvents: false);
        return state;
    }

    /// <summary>
    /// One activity for each batch of zones. More than a history should hold are shared out among sub-orchestrations.
    /// </summary>
    /// <returns>The replies in zone order, or null if the cutoff came before them all.</returns>
    public static async Task<ZonesOutput[]?> FanOutAsync(TaskOrchestrationContext context, FanOutInput input)
    {
        if (input.Batches.Length > ActivitiesPerHistory)
        {
            var groups = await Task.WhenAll(input.Batches.Chunk(ActivitiesPerHistory).Select(batches =>
                context.CallSubOrchestratorAsync<ZonesOutput[]?>(Protocol.FanOut, input with { Batches = batches })));
            return groups.Contains(null) ? null : [.. groups.SelectMany(group => group!)];
        }

        var replies = await Task.WhenAll(input.Batches.Select(batch =>
            context.CallAsync<ZonesOutput?>(Protocol.SolveZones, new ZonesInput(input.Job, input.Broadcast, batch))));
        return replies.Contains(null) ? null : [.. replies.OfType<ZonesOutput>()];
    }
}
