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

/// <summary>A small record kept whole in one property of an entity.</summary>
internal static class JsonEntity
{
    private const string Property = "Json";

    public static TableEntity From<T>(string partition, string row, T value)
    {
        var entity = EntityTable.NewEntity(partition, row);
        entity[Property] = JsonSerializer.Serialize(value, StoredFormat.Json);
        return entity;
    }

    public static T Read<T>(TableEntity entity) => JsonSerializer.Deserialize<T>(entity.GetString(Property), StoredFormat.Json)!;

    public static bool SameValue(TableEntity one, TableEntity other) => one.GetString(Property) == other.GetString(Property);
}
