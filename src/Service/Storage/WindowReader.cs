using HvacCloud.Control.Planning;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>Reads the rows that one slot's plan can depend on, and no others.</summary>
internal sealed class WindowReader(RowStore rows, ActivityStore activity)
{
    public async Task<BuildingTables> ReadAsync(StoredBuilding building, RowWindow window, CancellationToken cancel)
    {
        var known = await activity.ReadAsync(building.Ref, cancel);
        var tables = await Task.WhenAll(
            ForecastsAsync(building, SiteTable.Schema, known, window.ForecastsFrom, window.ForecastsTo, cancel),
            ForecastsAsync(building, ZoneTable.Schema, known, window.ForecastsFrom, window.ForecastsTo, cancel),
            RangeAsync(building, MeasurementTable.Schema, window.ReadingsFrom, window.ReadingsTo, cancel),
            RangeAsync(building, AhuTable.Schema, window.ReadingsFrom, window.ReadingsTo, cancel));
        return new(tables[0], tables[1], tables[2], tables[3]);
    }

    /// <summary>One table's forecasts, as a plan would read them.</summary>
    public async Task<List<Row>> ReadForecastsAsync(
        StoredBuilding building, TableSchema table, Instant from, Instant to, CancellationToken cancel) =>
        await ForecastsAsync(building, table, await activity.ReadAsync(building.Ref, cancel), from, to, cancel);

    // A feed that stopped before the window still gives the last known value, so its last day is read too.
    private async Task<List<Row>> ForecastsAsync(
        StoredBuilding building, TableSchema table, BuildingActivity known, Instant from, Instant to, CancellationToken cancel)
    {
        var ends = table.Columns.Select(column => known.ForecastEnds.GetValueOrDefault(column.Name)?[^1])
            .OfType<Instant>().ToList();
        var found = ends.Exists(end => end >= from) ? await RangeAsync(building, table, from, to, cancel) : [];
        foreach (var end in ends.Where(end => end < from).Distinct())
            found.AddRange(await RangeAsync(building, table, end - Duration.FromDays(1), end, cancel));
        return [.. found.DistinctBy(row => (row.Time, row.Key))];
    }

    private Task<List<Row>> RangeAsync(
        StoredBuilding building, TableSchema table, Instant from, Instant to, CancellationToken cancel) =>
        rows.ReadAsync(building, table, from, to, cancel).ToListAsync(cancel).AsTask();
}
