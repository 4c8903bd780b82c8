using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HvacCloud.Control.Calibration;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Learning;

/// <summary>A message of the queue of refits. It outlasts a deployment, so later releases must still read it.</summary>
/// <param name="StartBy">Null for one that a user asked for, which is done whether it is due or not.</param>
internal sealed record RefitRequest(BuildingRef Building, Instant? StartBy = null);

/// <summary>
/// Says when each building is refitted. The queue is not the plans', and on Azure nor are the instances that read it. What is due
/// is stored, so a lost message costs half an hour.
/// </summary>
internal sealed class RefitQueue(StorageAccount account, BuildingStore buildings, ActivityStore activity, IClock clock)
{
    /// <summary>A fleet's refits are spread over so many slots from local midnight, while most buildings are empty.</summary>
    public const int SpreadSlots = 12;

    /// <summary>A refit that has not begun by then waits for the next half hour, so that no backlog runs into a tick.</summary>
    private static readonly Duration StartWithin = Duration.FromMinutes(8);

    /// <summary>When the next refit is due: as in <c>hvac cosimulate</c>, plus the building's own delay.</summary>
    public static Instant NextAfter(Instant refitted, BuildingConfig config)
    {
        var next = ServiceSlots.Of(refitted);
        while (!Learner.IsDue(config, refitted, next))
            next += ServiceSlots.Step;
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(config.Id));
        return next + ServiceSlots.Step * (BitConverter.ToUInt16(hash) % SpreadSlots);
    }

    /// <summary>Queues the buildings that are due and are being planned, the longest due first.</summary>
    public async Task QueueDueAsync(CancellationToken cancellation)
    {
        var (now, activities) = (clock.GetCurrentInstant(), await activity.ReadAllAsync(cancellation));
        var due =
            from building in await buildings.ListAsync(cancellation).ToListAsync(cancellation)
            let known = activities.GetValueOrDefault(building.Ref, new())
            where known.WhySkipped(building) is null && known.Refit.IsDue(now)
            orderby known.Refit.DueAt
            select building.Ref;
        foreach (var building in due)
            await SendAsync(new(building, now + StartWithin), cancellation);
    }

    public Task SendAsync(RefitRequest request, CancellationToken cancellation) =>
        account.Queues.GetQueueClient(StorageNames.RefitQueue)
            .SendAsync(JsonSerializer.Serialize(request, StoredFormat.Json), TimeSpan.Zero, cancellation);
}
