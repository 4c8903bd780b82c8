using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Service.Planning.Scheduling;

/// <summary>Purges what is past its retention. It runs halfway between two ticks, when the fleet has been planned.</summary>
internal sealed class Housekeeping(
    PlanningSettings settings, Retention retention, Purger purger, RunBlobs runs, ILogger<Housekeeping> log)
{
    private static readonly TimeSpan DailyAtUtc = TimeSpan.FromHours(3);

    /// <summary>
    /// Purges runs, and in one half hour of each day also rows and plans, which takes a walk over the whole account.
    /// </summary>
    public async Task RunAsync(DateTimeOffset now, IOrchestrations orchestrations, CancellationToken cancellation)
    {
        await PurgeRunsAsync(now, orchestrations, cancellation);
        if (SlotTimer.SlotOf(now).ToDateTimeOffset().TimeOfDay == DailyAtUtc)
            await PurgeDataAsync(cancellation);
    }

    public async Task PurgeDataAsync(CancellationToken cancellation)
    {
        var purged = await purger.PurgeAsync(cancellation);
        log.DataPurged(purged.RowEntities, purged.Blobs, purged.Tables);
    }

    private async Task PurgeRunsAsync(DateTimeOffset now, IOrchestrations orchestrations, CancellationToken cancellation)
    {
        // Never less than a slot, for which a run may still be reading its inputs.
        var kept = Math.Max(Math.Min(settings.RunsKept.Ticks, retention.Period.BclCompatibleTicks), SlotTimer.Period.Ticks);
        var before = now.AddTicks(-kept);
        var histories = await orchestrations.PurgeAsync(before, cancellation);
        await runs.PurgeAsync(before, cancellation);
        if (histories > 0)
            log.HistoriesPurged(histories);
    }
}
