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
            ForecastsAsync(SiteTable.Schema),
            ForecastsAsync(ZoneTable.Schema),
            RangeAsync(MeasurementTable.Schema, window.ReadingsFrom, window.ReadingsTo),
            RangeAsync(AhuTable.Schema, window.ReadingsFrom, window.ReadingsTo));
        return new(tables[0], tables[1], tables[2], tables[3]);

        // A feed that stopped before the window still gives the last known value, so its last day is read too.
        async Task<List<Row>> ForecastsAsync(TableSchema table)
        {
            var ends = table.Columns.Select(column => known.ForecastEnds.GetValueOrDefault(column.Name)?[^1]).OfType<Instant>().ToList();
            var found = ends.Exists(end => end >= window.ForecastsFrom)
                ? await RangeAsync(table, window.ForecastsFrom, window.ForecastsTo)
                : [];
            foreach (var end in ends.Where(end => end < window.ForecastsFrom).Distinct())
                found.AddRange(await RangeAsync(table, end - Duration.FromDays(1), end));
            return [.. found.DistinctBy(row => (row.Time, row.Key))];
        }

        Task<List<Row>> RangeAsync(TableSchema table, Instant from, Instant to) =>
            rows.ReadAsync(building, table, from, to, cancel).ToListAsync(cancel).AsTask();
    }
}
