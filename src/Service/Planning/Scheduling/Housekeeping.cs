using HvacCloud.Service.Learning;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using HvacCloud.Service.Weather;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Service.Planning.Scheduling;

/// <summary>
/// The work between two ticks, when the fleet has been planned. Each half-hourly task has a time limit of its own, and one that
/// fails or runs out of time stops no other: it goes on half an hour later.
/// </summary>
internal sealed class Housekeeping(
    PlanningSettings settings,
    WeatherFeed weather,
    RefitQueue refits,
    FleetSavings savings,
    Retention retention,
    Purger purger,
    RunBlobs runs,
    TimeProvider time,
    ILogger<Housekeeping> log)
{
    /// <summary>One call to the engine, which under Functions has to answer within its channel's deadline.</summary>
    public static readonly TimeSpan HistoryCallTimeout = TimeSpan.FromSeconds(25);

    /// <summary>Together they end before the next tick.</summary>
    private static readonly TimeSpan TaskTimeout = TimeSpan.FromMinutes(3);

    private static readonly TimeSpan DailyAtUtc = TimeSpan.FromHours(3);

    /// <summary>
    /// Queues refits, renews the weather and the savings, and purges runs. Once a day it also purges rows and plans.
    /// </summary>
    public async Task RunAsync(DateTimeOffset now, IOrchestrations orchestrations, CancellationToken cancellation)
    {
        if (settings.TimerOn)
        {
            await TryAsync("Queueing refits", refits.QueueDueAsync, cancellation);
            await TryAsync("Renewing the weather", weather.RenewFleetAsync, cancellation);
        }

        // Never less than a slot, for which a run may still be reading its inputs.
        var kept = Math.Max(Math.Min(settings.RunsKept.Ticks, retention.Period.BclCompatibleTicks), SlotTimer.Period.Ticks);
        var before = now.AddTicks(-kept);
        await TryAsync("Purging histories", limit => PurgeHistoriesAsync(orchestrations, before, limit), cancellation);
        await TryAsync("Purging runs' blobs", limit => runs.PurgeAsync(before, limit), cancellation);
        await TryAsync("Renewing the savings", savings.RenewAsync, cancellation);
        if (SlotTimer.SlotOf(now).ToDateTimeOffset().TimeOfDay == DailyAtUtc)
            await PurgeDataAsync(cancellation);
    }

    public async Task PurgeDataAsync(CancellationToken cancellation)
    {
        var purged = await purger.PurgeAsync(cancellation);
        log.DataPurged(purged.RowEntities, purged.Blobs, purged.Tables);
    }

    private async Task PurgeHistoriesAsync(IOrchestrations orchestrations, DateTimeOffset before, CancellationToken cancellation)
    {
        // A call that deletes nothing has met only histories that cannot be deleted now.
        while (await orchestrations.PurgeAsync(before, HistoryCallTimeout, cancellation) is { Count: > 0 } purged)
        {
            log.HistoriesPurged(purged.Count);
            if (purged.IsComplete)
                return;
        }
    }

    private async Task TryAsync(string name, Func<CancellationToken, Task> work, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(TaskTimeout, time);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            await work(limit.Token);
        }
        catch (Exception exception) when (!cancellation.IsCancellationRequested)
        {
            log.WillRetry(name, timeout.IsCancellationRequested ? "its time ran out" : exception.Message);
        }
    }
}
