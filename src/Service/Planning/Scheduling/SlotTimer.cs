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
    TimeProvider time,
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

        var (slot, requestedAt) = (SlotOf(firedAt), time.GetUtcNow());
        var fleet = await buildings.ListAsync(cancellation).ToListAsync(cancellation);
        var activities = await activity.ReadAllAsync(cancellation);
        var due = fleet.FindAll(building => activities.GetValueOrDefault(building.Ref, new()).WhySkipped(building) is null);

        // The rechecks go first, so that a tick which breaks off still ends in plans.
        foreach (var alike in due.GroupBy(building => building.Control.DeadlineSeconds, building => building.Ref))
        {
            var delay = Deadline.Until(new Deadline(requestedAt, alike.Key).NextCheck(requestedAt), time);
            foreach (var some in alike.Chunk(TickRecheck.MaxBuildings))
                await queue.SendAsync(new TickRecheck(some, slot.ToDateTimeOffset(), requestedAt), delay, cancellation);
        }

        await Parallel.ForEachAsync(
            due,
            new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation },
            async (building, token) => await queue.SendAsync(
                new PlanRequest(building.Ref.Id, slot.ToDateTimeOffset(), requestedAt, building.Ref.Generation, HasRecheck: true),
                TimeSpan.Zero,
                token));
        metrics.CountTick();
        log.SlotQueued(slot, due.Count, fleet.Count);
    }
}
