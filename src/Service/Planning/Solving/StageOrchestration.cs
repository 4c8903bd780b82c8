using HvacCloud.Service.Planning.Running;
using HvacCloud.Solver.Execution;
using Microsoft.DurableTask;

namespace HvacCloud.Service.Planning.Solving;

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
