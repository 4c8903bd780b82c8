using Azure.Data.Tables;

namespace HvacCloud.Service.Storage;

/// <summary>
/// Azure's limits on entities and batches. Azurite takes what Azure would refuse, so every write is checked here.
/// </summary>
internal static class TableLimits
{
    public const int KeyCharacters = 512;
    public const int NameCharacters = 255;
    public const int TextCharacters = 32 * 1024;
    public const int OwnProperties = 252;
    public const int EntityBytes = 1 << 20;
    public const int BatchEntities = 100;
    public const int BatchBytes = 4 << 20;

    // A batch's limit is on the request: each entity travels with its own headers, and each number with its type's name.
    private const int HeaderBytes = 1024;
    private const int PropertyBytes = 64;

    /// <exception cref="InvalidOperationException">
    /// The entity is past a limit, which is a fault of the store that made it.
    /// </exception>
    public static void Check(TableEntity entity)
    {
        var own = entity.Where(property => property.Key is not ("PartitionKey" or "RowKey" or "Timestamp" or "odata.etag"))
            .ToList();
        var broken =
            !IsKey(entity.PartitionKey) || !IsKey(entity.RowKey) ? "a key's length or characters"
            : own.Count > OwnProperties ? "the number of properties"
            : own.Exists(property => property.Key.Length > NameCharacters) ? "a property's name"
            : own.Exists(property => property.Value is string { Length: > TextCharacters }) ? "a property's size"
            : BytesAtMost(entity) > EntityBytes ? "an entity's size"
            : null;
        if (broken is not null)
            throw new InvalidOperationException($"An entity is past Azure's limit on {broken}.");
    }

    /// <summary>Cuts distinct entities, in the order of their partitions, into batches that Azure takes.</summary>
    public static IEnumerable<List<TableEntity>> Batches(IEnumerable<TableEntity> entities)
    {
        List<TableEntity> batch = [];
        var batchBytes = 0L;
        foreach (var entity in entities)
        {
            Check(entity);
            var bytes = BytesAtMost(entity);
            var full = batch.Count == BatchEntities || batchBytes + bytes > BatchBytes;
            if (batch.Count > 0 && (full || entity.PartitionKey != batch[0].PartitionKey))
            {
                yield return batch;
                (batch, batchBytes) = ([], 0);
            }

            batch.Add(entity);
            batchBytes += bytes;
        }

        if (batch.Count > 0)
            yield return batch;
    }

    private static bool IsKey(string key) =>
        key.Length <= KeyCharacters && !key.Any(letter => letter is '/' or '\\' or '#' or '?' || char.IsControl(letter));

    private static long BytesAtMost(TableEntity entity) => HeaderBytes
        + entity.Sum(property => PropertyBytes + 2L * (property.Key.Length + (property.Value as string ?? "").Length));
}
