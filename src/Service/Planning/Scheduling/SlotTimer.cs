using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Planning.Scheduling;

/// <summary>What the half-hourly timer does. It may fire early, late or twice.</summary>
internal sealed class SlotTimer(
    PlanningSettings settings,
    BuildingStore buildings,
    ActivityStore activity,
    PlanQueue queue,
    PlanningMetrics metrics,
    ILogger<SlotTimer> log)
{
    public static readonly TimeSpan Period = ServiceSlots.Step.ToTimeSpan();

    /// <summary>A tick that comes this little before a slot is meant for that slot, not for the one that is ending.</summary>
    private static readonly TimeSpan Earliness = TimeSpan.FromSeconds(5);

    public static Instant SlotOf(DateTimeOffset tick) => ServiceSlots.Of(Instant.FromDateTimeOffset(tick + Earliness));

    /// <summary>Queues the slot for every building that is switched on and has what a plan needs.</summary>
    public async Task TickAsync(DateTimeOffset firedAt, CancellationToken cancellation)
    {
        if (!settings.TimerOn)
            return;

        var (slot, requestedAt) = (SlotOf(firedAt), DateTimeOffset.UtcNow);
        var fleet = await buildings.ListAsync(cancellation).ToListAsync(cancellation);
        var activities = await activity.ReadAllAsync(cancellation);
        var due = fleet.FindAll(building => activities.GetValueOrDefault(building.Ref, new()).WhySkipped(building) is null);

        await Parallel.ForEachAsync(
            due,
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation },
            async (building, token) => await queue.SendAsync(
                new PlanRequest(building.Ref.Id, slot.ToDateTimeOffset(), requestedAt, building.Ref.Generation),
                TimeSpan.Zero,
                token));
        metrics.CountTick();
        log.SlotQueued(slot, due.Count, fleet.Count);
    }
}
