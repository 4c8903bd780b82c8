using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>A building's tables of rows.</summary>
internal sealed class RowStore(StorageAccount account, ActivityStore activity, LiveSlots live)
{
    // The site's table has no zones, so its numbers tell its two sources apart.
    private const int Posted = 0;
    private const int Fetched = 1;

    /// <summary>Stores rows whose keys the building has. A row sent again replaces only the columns that it holds.</summary>
    public Task MergeAsync(StoredBuilding building, TableSchema table, IReadOnlyList<Row> rows, CancellationToken cancel) =>
        MergeAsync(building.Ref, table, rows, row => NumberOf(building, table, row), cancel);

    /// <summary>Stores a fetched forecast beside the site's posted rows. Of two values, the posted one is read.</summary>
    public Task MergeFetchedAsync(BuildingRef building, IReadOnlyList<Row> rows, CancellationToken cancel) =>
        MergeAsync(building, SiteTable.Schema, rows, _ => Fetched, cancel);

    /// <summary>The rows from one time to another, both included, by time and then by <see cref="NumberOf"/>.</summary>
    public IAsyncEnumerable<Row> ReadAsync(
        StoredBuilding building, TableSchema table, Instant? from, Instant? to, CancellationToken cancel)
    {
        // '~' sorts after every digit and after the '-' that ends a row key's time.
        var firstDay = from is null ? $"{table.Name}-" : RowEntities.PartitionOf(table, from.Value);
        var lastDay = to is null ? $"{table.Name}-~" : RowEntities.PartitionOf(table, to.Value);
        var first = from is null ? "0" : RowEntities.RowKeyBefore(from.Value);
        var last = to is null ? "~" : RowEntities.RowKeyBefore(to.Value) + "~";
        var rows = QueryAsync(
            building,
            table,
            $"PartitionKey ge {firstDay} and PartitionKey le {lastDay} and RowKey ge {first} and RowKey le {last}",
            cancel);
        return table == MeterTable.Schema ? live.MarkAsync(building, rows, cancel) : rows;
    }

    /// <summary>A forecast's UTC days, earliest first: each a row at its midnight, with a 1 where the day has a value.</summary>
    public IAsyncEnumerable<Row> ReadDaysAsync(StoredBuilding building, TableSchema table, CancellationToken cancel) =>
        QueryAsync(building, table, $"PartitionKey eq {RowEntities.DaysOf(table)}", cancel);

    /// <summary>
    /// Deletes the rows last written before their table's cutoff. Those that speak of a later day stay: they are not old.
    /// </summary>
    /// <returns>How many entities went.</returns>
    public async Task<int> PurgeAsync(BuildingRef building, Func<TableSchema, Instant> cutoffOf, CancellationToken cancel)
    {
        var entities = new EntityTable(account, building);
        var deleted = 0;
        foreach (var table in TableSchema.All)
        {
            var cutoff = cutoffOf(table);
            var stored = cutoff.ToDateTimeOffset();
            var (firstDay, lastDay) = ($"{table.Name}-", RowEntities.PartitionOf(table, cutoff));
            var old = entities.QueryAsync(
                $"PartitionKey ge {firstDay} and PartitionKey le {lastDay} and Timestamp lt {stored}", cancel);
            var (days, key) = (RowEntities.DaysOf(table), RowEntities.RowKeyBefore(cutoff));
            if (IsForecast(table))
            {
                old = old.Concat(
                    entities.QueryAsync($"PartitionKey eq {days} and RowKey lt {key} and Timestamp lt {stored}", cancel));
            }

            await foreach (var some in old.Chunk(TableLimits.BatchEntities).WithCancellation(cancel))
                deleted += await entities.DeleteUnchangedAsync(some, cancel);
        }

        return deleted;
    }

    /// <summary>A row's place among those of the same instant. It never changes, so a page can end there.</summary>
    public static int NumberOf(StoredBuilding building, TableSchema table, Row row) =>
        NumbersOf(building, table)?.NumberOf(row.Key) ?? Posted;

    public static bool IsForecast(TableSchema table) => table == SiteTable.Schema || table == ZoneTable.Schema;

    private async Task MergeAsync(
        BuildingRef building, TableSchema table, IReadOnlyList<Row> rows, Func<Row, int> numberOf, CancellationToken cancel)
    {
        var numbered = rows.Select(row => new NumberedRow(numberOf(row), row.Time, row.Values));
        var days = IsForecast(table) ? RowEntities.PackDays(table, numbered) : [];
        await new EntityTable(account, building).MergeAsync(RowEntities.Pack(table, numbered).Concat(days), cancel);
        await activity.RecordRowsAsync(building, table, rows, cancel);
    }

    private IAsyncEnumerable<Row> QueryAsync(
        StoredBuilding building, TableSchema table, FormattableString filter, CancellationToken cancel)
    {
        var numbers = NumbersOf(building, table);
        return new EntityTable(account, building.Ref).QueryAsync(filter, cancel)
            .Select(entity => RowEntities.Unpack(table, entity))
            .SelectMany(stored => numbers is null ? [PostedOverFetched([.. stored])] : Named(stored, numbers));
    }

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
