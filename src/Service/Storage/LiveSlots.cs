using System.Runtime.CompilerServices;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>
/// The slots in which a gateway polled and was given setpoints to follow: an entity for each UTC day, and a property for each
/// such slot. The mode alone would not do, since a building whose gateway or plans are down runs itself.
/// No day is ever purged: a meter row that outlived it would pass for the baseline.
/// </summary>
internal sealed class LiveSlots(StorageAccount account, ActivityStore activity, IClock clock)
{
    private const string Partition = "live";

    /// <summary>Only the first poll of a slot writes here.</summary>
    public async Task RecordPollAsync(BuildingRef building, Instant now, bool released, CancellationToken cancel)
    {
        var slot = ServiceSlots.Of(now);
        var known = await activity.RecordPollAsync(building, cancel);
        if (released || known.LastLiveSlot == slot)
            return;

        var entity = EntityTable.NewEntity(Partition, StorageNames.Day.Format(slot));
        entity[PropertyOf(slot)] = true;
        await new EntityTable(account, building).MergeAsync([entity], cancel);
        await activity.RecordLiveSlotAsync(building, slot, cancel);
    }

    /// <summary>
    /// Sets <c>live</c> in meter rows. It is done as they are read, so it does not matter whether a row or its poll came first.
    /// A posted value stands only where the service cannot know: before the first poll, and ahead of the clock.
    /// </summary>
    /// <param name="rows">In the order of time.</param>
    public async IAsyncEnumerable<Row> MarkAsync(
        StoredBuilding building, IAsyncEnumerable<Row> rows, [EnumeratorCancellation] CancellationToken cancel)
    {
        var (now, firstPoll) = (clock.GetCurrentInstant(), (await activity.ReadAsync(building.Ref, cancel)).FirstPoll);
        Dictionary<string, HashSet<string>>? days = null;
        await foreach (var row in rows.WithCancellation(cancel))
        {
            var (end, day) = (ServiceSlots.Of(row.Time) + ServiceSlots.Step, StorageNames.Day.Format(row.Time));
            if (end > firstPoll && row.Time <= now)
            {
                days ??= await ReadFromAsync(building.Ref, day, cancel);
                row.Values[MeterTable.Live.Index] = days.GetValueOrDefault(day)?.Contains(PropertyOf(row.Time)) is true ? 1 : 0;
            }
            else if (end > building.CreatedAt && row.Time <= now)
            {
                row.Values[MeterTable.Live.Index] ??= 0;
            }

            yield return row;
        }
    }

    private static string PropertyOf(Instant time) =>
        $"Slot{(int)(time.InUtc().TimeOfDay.TickOfDay / ServiceSlots.Step.TotalTicks)}";

    private async Task<Dictionary<string, HashSet<string>>> ReadFromAsync(
        BuildingRef building, string firstDay, CancellationToken cancel) =>
        await new EntityTable(account, building).QueryAsync($"PartitionKey eq {Partition} and RowKey ge {firstDay}", cancel)
            .ToDictionaryAsync(entity => entity.RowKey, entity => entity.Keys.ToHashSet(), null, cancel);
}
