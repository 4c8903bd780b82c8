using System.Runtime.CompilerServices;
using System.Text.Json;
using Azure;
using Azure.Data.Tables;
using Azure.Data.Tables.Models;

namespace HvacCloud.Service.Storage;

/// <summary>
/// A table whose entities carry their format's version and keep Azure's limits. It is made by the first write, and reads as
/// empty until then.
/// </summary>
internal sealed class EntityTable(TableServiceClient service, string name)
{
    private const string FormatProperty = "Format";
    private const int BatchesAtOnce = 4;

    private readonly TableClient table = service.GetTableClient(name);

    public EntityTable(StorageAccount account, BuildingRef building)
        : this(account.Tables, StorageNames.TableOf(building))
    {
    }

    public static TableEntity NewEntity(string partition, string row) =>
        new(partition, row) { [FormatProperty] = StoredFormat.Version };

    public async Task<TableEntity?> FindAsync(string partition, string row, CancellationToken cancel)
    {
        var found = await table.GetEntityIfExistsAsync<TableEntity>(partition, row, cancellationToken: cancel);
        return found.HasValue ? Checked(found.Value!) : null;
    }

    /// <summary>The entities that pass an OData filter, whose arguments are quoted, in the order of their keys.</summary>
    public async IAsyncEnumerable<TableEntity> QueryAsync(
        FormattableString filter, [EnumeratorCancellation] CancellationToken cancel)
    {
        var entities = table.QueryAsync<TableEntity>(TableClient.CreateQueryFilter(filter), cancellationToken: cancel);
        await foreach (var entity in entities.OrNoneIfAbsent(cancel))
            yield return Checked(entity);
    }

    /// <summary>
    /// Sets the properties that the entities hold, and leaves all others. It reads nothing, so it cannot lose a race.
    /// </summary>
    /// <param name="entities">Distinct, and in the order of their partitions.</param>
    public Task MergeAsync(IEnumerable<TableEntity> entities, CancellationToken cancel) => Parallel.ForEachAsync(
        TableLimits.Batches(entities),
        new ParallelOptions { MaxDegreeOfParallelism = BatchesAtOnce, CancellationToken = cancel },
        async (batch, stop) => await WriteAsync(() => SubmitAsync(batch, TableTransactionActionType.UpsertMerge, stop), stop));

    /// <param name="replaces">The tag of the version to replace, or null to write only where there is none.</param>
    /// <returns>False where another writer came first.</returns>
    public async Task<bool> TryWriteAsync(TableEntity entity, ETag? replaces, CancellationToken cancel)
    {
        TableLimits.Check(entity);
        try
        {
            await WriteAsync(
                () => replaces is { } tag
                    ? table.UpdateEntityAsync(entity, tag, TableUpdateMode.Replace, cancel)
                    : table.AddEntityAsync(entity, cancel),
                cancel);
            return true;
        }
        catch (RequestFailedException exception) when (IsLostRace(exception))
        {
            return false;
        }
    }

    /// <summary>Changes a <see cref="JsonEntity"/>, with no change of another writer's lost. No change writes nothing.</summary>
    /// <param name="change">From what is stored, if anything. It runs again after a lost race, and may throw to refuse.</param>
    public async Task<(T? Before, T After)> ChangeAsync<T>(
        string partition, string row, Func<T?, T> change, CancellationToken cancel)
        where T : class
    {
        for (var tries = 1; ; tries++)
        {
            var stored = await FindAsync(partition, row, cancel);
            var before = stored is null ? null : JsonEntity.Read<T>(stored);
            var after = change(before);
            var entity = JsonEntity.From(partition, row, after);
            if ((stored is not null && JsonEntity.SameValue(stored, entity)) || await TryWriteAsync(entity, stored?.ETag, cancel))
                return (before, after);
            await Contention.BackOffAsync(tries, cancel);
        }
    }

    /// <returns>False where there was no such entity.</returns>
    public async Task<bool> DeleteAsync(string partition, string row, CancellationToken cancel) =>
        (await table.DeleteEntityAsync(partition, row, ETag.All, cancel)).Status != 404;

    /// <summary>Deletes entities that were read. A batch of which one has changed since is left whole.</summary>
    /// <returns>How many went.</returns>
    public async Task<int> DeleteUnchangedAsync(IEnumerable<TableEntity> entities, CancellationToken cancel)
    {
        var deleted = 0;
        foreach (var batch in TableLimits.Batches(entities))
        {
            try
            {
                await SubmitAsync(batch, TableTransactionActionType.Delete, cancel);
                deleted += batch.Count;
            }
            catch (RequestFailedException exception) when (IsLostRace(exception))
            {
                // The next purge comes back to those that are still old.
            }
        }

        return deleted;
    }

    private async Task SubmitAsync(List<TableEntity> batch, TableTransactionActionType action, CancellationToken cancel)
    {
        try
        {
            var actions = batch.Select(entity => new TableTransactionAction(action, entity, entity.ETag));
            await table.SubmitTransactionAsync(actions, cancel);
        }
        catch (TableTransactionFailedException exception) when (exception.Status is 429 or >= 500)
        {
            // A batch's failure comes inside an answer that says 202, where OutagePolicy cannot see it.
            throw new StorageUnavailableException($"Storage is failing with status {exception.Status}.", exception);
        }
    }

    private async Task WriteAsync(Func<Task> write, CancellationToken cancel)
    {
        try
        {
            await write();
        }
        catch (RequestFailedException exception) when (exception.ErrorCode == TableErrorCode.TableNotFound)
        {
            await table.CreateIfNotExistsAsync(cancel);
            await write();
        }
    }

    private static bool IsLostRace(RequestFailedException exception) => exception.Status is 404 or 409 or 412;

    private TableEntity Checked(TableEntity entity)
    {
        StoredFormat.Check(entity.GetInt32(FormatProperty), $"{name}/{entity.PartitionKey}/{entity.RowKey}");
        return entity;
    }
}

/// <summary>
/// A record kept whole in an entity: in the property "Json" and, past a property's limit, on in "Json1", "Json2" and so forth.
/// One that may be that long is written with <see cref="EntityTable.TryWriteAsync"/>, since a merge would keep an old tail.
/// </summary>
internal static class JsonEntity
{
    public const int MaxCharacters = 15 * TableLimits.TextCharacters;

    public static TableEntity From<T>(string partition, string row, T value)
    {
        // The serialiser escapes all but ASCII, so a cut never parts a surrogate pair.
        var entity = EntityTable.NewEntity(partition, row);
        var json = JsonSerializer.Serialize(value, StoredFormat.Json);
        foreach (var (index, part) in json.Chunk(TableLimits.TextCharacters).Index())
            entity[PropertyOf(index)] = new string(part);
        return entity;
    }

    public static T Read<T>(TableEntity entity) => JsonSerializer.Deserialize<T>(TextOf(entity), StoredFormat.Json)!;

    public static bool SameValue(TableEntity one, TableEntity other) => TextOf(one) == TextOf(other);

    private static string PropertyOf(int index) => index == 0 ? "Json" : $"Json{index}";

    private static string TextOf(TableEntity entity) => string.Concat(
        Enumerable.Range(0, entity.Count).Select(PropertyOf).TakeWhile(entity.ContainsKey).Select(entity.GetString));
}
