using System.Security.Cryptography;
using System.Text;
using HvacCloud.Formats;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>A building's demand-response events: an entity for each, under the hash of its id, which may be any text.</summary>
internal sealed class EventStore(StorageAccount account)
{
    private const string Partition = "events";

    /// <returns>The event that it replaced, if any.</returns>
    public async Task<DemandResponseEvent?> PutAsync(BuildingRef building, DemandResponseEvent entry, CancellationToken cancel) =>
        (await TableOf(building).ChangeAsync<DemandResponseEvent>(Partition, KeyOf(entry.Id), _ => entry, cancel)).Before;

    /// <returns>The event, if there was one.</returns>
    public async Task<DemandResponseEvent?> DeleteAsync(BuildingRef building, string id, CancellationToken cancel)
    {
        var (table, key) = (TableOf(building), KeyOf(id));
        return await table.FindAsync(Partition, key, cancel) is { } entity && await table.DeleteAsync(Partition, key, cancel)
            ? JsonEntity.Read<DemandResponseEvent>(entity)
            : null;
    }

    /// <summary>Earliest first, those that are over included.</summary>
    public IAsyncEnumerable<DemandResponseEvent> ListAsync(BuildingRef building, CancellationToken cancel) =>
        TableOf(building).QueryAsync($"PartitionKey eq {Partition}", cancel)
            .Select(JsonEntity.Read<DemandResponseEvent>)
            .OrderBy(entry => entry.From).ThenBy(entry => entry.Id, StringComparer.Ordinal);

    /// <summary>Deletes those that had both ended and been stored before a time.</summary>
    public async Task<int> PurgeAsync(BuildingRef building, Instant cutoff, CancellationToken cancel)
    {
        var table = TableOf(building);
        var old = table.QueryAsync($"PartitionKey eq {Partition} and Timestamp lt {cutoff.ToDateTimeOffset()}", cancel)
            .Where(entity => JsonEntity.Read<DemandResponseEvent>(entity).RecoveredAt() < cutoff);
        return await table.DeleteUnchangedAsync(await old.ToListAsync(cancel), cancel);
    }

    private static string KeyOf(string id) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(id)));

    private EntityTable TableOf(BuildingRef building) => new(account, building);
}
