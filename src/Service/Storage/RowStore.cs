using System.Runtime.CompilerServices;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>A building's four tables of rows.</summary>
internal sealed class RowStore(StorageAccount account, ActivityStore activity)
{
    // The site's table has no zones, so its numbers tell its two sources apart.
    private const int Posted = 0;
    private const int Fetched = 1;

    /// <summary>Stores rows whose keys the building has. A row sent again replaces only the columns that it holds.</summary>
    public async Task MergeAsync(StoredBuilding building, TableSchema table, IReadOnlyList<Row> rows, CancellationToken cancel)
    {
        var numbers = NumbersOf(building, table);
        var numbered = rows.Select(row => new NumberedRow(numbers?.NumberOf(row.Key) ?? Posted, row.Time, row.Values));
        await new EntityTable(account, building.Ref).MergeAsync(RowEntities.Pack(table, numbered), cancel);
        await activity.RecordRowsAsync(building.Ref, table, rows, cancel);
    }

    /// <summary>
    /// Stores a fetched forecast beside the site's posted rows. Where both hold a value, the posted one is read.
    /// </summary>
    public async Task MergeFetchedAsync(BuildingRef building, IReadOnlyList<Row> rows, CancellationToken cancel)
    {
        var numbered = rows.Select(row => new NumberedRow(Fetched, row.Time, row.Values));
        await new EntityTable(account, building).MergeAsync(RowEntities.Pack(SiteTable.Schema, numbered), cancel);
        await activity.RecordRowsAsync(building, SiteTable.Schema, rows, cancel);
    }

    /// <summary>The rows from one time to another, both included, by time and then by <see cref="NumberOf"/>.</summary>
    public async IAsyncEnumerable<Row> ReadAsync(
        StoredBuilding building, TableSchema table, Instant? from, Instant? to, [EnumeratorCancellation] CancellationToken cancel)
    {
        // '~' sorts after every digit and after the '-' that ends a row key's time.
        var firstDay = from is null ? $"{table.Name}-" : RowEntities.PartitionOf(table, from.Value);
        var lastDay = to is null ? $"{table.Name}-~" : RowEntities.PartitionOf(table, to.Value);
        var first = from is null ? "0" : RowEntities.RowKeyBefore(from.Value);
        var last = to is null ? "~" : RowEntities.RowKeyBefore(to.Value) + "~";
        var entities = new EntityTable(account, building.Ref).QueryAsync(
            $"PartitionKey ge {firstDay} and PartitionKey le {lastDay} and RowKey ge {first} and RowKey le {last}", cancel);

        var numbers = NumbersOf(building, table);
        await foreach (var entity in entities)
        {
            var stored = RowEntities.Unpack(table, entity);
            foreach (var row in numbers is null ? [PostedOverFetched([.. stored])] : Named(stored, numbers))
                yield return row;
        }
    }

    /// <summary>
    /// Deletes the rows that were last written before a time. Those that speak of a later day stay: they are not old.
    /// </summary>
    /// <returns>How many entities went.</returns>
    public async Task<int> PurgeAsync(BuildingRef building, Instant cutoff, CancellationToken cancel)
    {
        var entities = new EntityTable(account, building);
        var deleted = 0;
        foreach (var table in TableSchema.All)
        {
            var (firstDay, lastDay) = ($"{table.Name}-", RowEntities.PartitionOf(table, cutoff));
            var old = entities.QueryAsync(
                $"PartitionKey ge {firstDay} and PartitionKey le {lastDay} and Timestamp lt {cutoff.ToDateTimeOffset()}", cancel);
            await foreach (var some in old.Chunk(TableLimits.BatchEntities).WithCancellation(cancel))
                deleted += await entities.DeleteUnchangedAsync(some, cancel);
        }

        return deleted;
    }

    /// <summary>A row's place among those of the same instant. It never changes, so a page can end there.</summary>
    public static int NumberOf(StoredBuilding building, TableSchema table, Row row) =>
        NumbersOf(building, table)?.NumberOf(row.Key) ?? Posted;

    private static KeyNumbers? NumbersOf(StoredBuilding building, TableSchema table) =>
        table.KeyColumn is null ? null : table == AhuTable.Schema ? building.Ahus : building.Zones;

    private static IEnumerable<Row> Named(IEnumerable<NumberedRow> rows, KeyNumbers numbers)
    {
        foreach (var row in rows)
        {
            if (numbers.NameOf(row.Number) is { } name)
                yield return new Row(row.Time, name, row.Values);
        }
    }

    private static Row PostedOverFetched(NumberedRow[] sources) =>
        new(sources[0].Time, "", [.. sources[0].Values.Zip(sources[^1].Values, (posted, fetched) => posted ?? fetched)]);
}
