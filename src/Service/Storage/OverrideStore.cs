using HvacCloud.Control.Gateway;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>A building's overrides: at most one for each zone, under the zone's number.</summary>
internal sealed class OverrideStore(StorageAccount account)
{
    private const string Partition = "overrides";

    public Task PutAsync(StoredBuilding building, Override entry, CancellationToken cancel)
    {
        var stored = new Stored(building.Zones.NumberOf(entry.Zone), entry.FlowKgS, entry.MinTempC, entry.MaxTempC, entry.Until);
        var entity = JsonEntity.From(Partition, KeyOf(stored.ZoneNumber), stored);
        return new EntityTable(account, building.Ref).MergeAsync([entity], cancel);
    }

    public Task DeleteAsync(StoredBuilding building, string zone, CancellationToken cancel) =>
        new EntityTable(account, building.Ref).DeleteAsync(Partition, KeyOf(building.Zones.NumberOf(zone)), cancel);

    /// <summary>Those that still last at a time, in the order of their zones' numbers.</summary>
    public async Task<IReadOnlyList<Override>> ListAsync(StoredBuilding building, Instant time, CancellationToken cancel)
    {
        List<Override> lasting = [];
        await foreach (var entity in new EntityTable(account, building.Ref).QueryAsync($"PartitionKey eq {Partition}", cancel))
        {
            var stored = JsonEntity.Read<Stored>(entity);
            if (stored.Until > time && building.Zones.NameOf(stored.ZoneNumber) is { } zone)
                lasting.Add(new(zone, stored.FlowKgS, stored.MinTempC, stored.MaxTempC, stored.Until));
        }

        return lasting;
    }

    private static string KeyOf(int zoneNumber) => $"{zoneNumber:D6}";

    private sealed record Stored(int ZoneNumber, double? FlowKgS, double? MinTempC, double? MaxTempC, Instant Until);
}
