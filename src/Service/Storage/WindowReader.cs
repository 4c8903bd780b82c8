using HvacCloud.Control.Planning;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>Reads the rows that one slot's plan can depend on, and no others.</summary>
internal sealed class WindowReader(RowStore rows, ActivityStore activity)
{
    private static readonly Duration Day = Duration.FromDays(1);

    public async Task<BuildingTables> ReadAsync(StoredBuilding building, RowWindow window, CancellationToken cancel)
    {
        var known = await activity.ReadAsync(building.Ref, cancel);
        var tables = await Task.WhenAll(
            ForecastsAsync(building, SiteTable.Schema, known, window.ForecastsFrom, window.ForecastsTo, cancel),
            ForecastsAsync(building, ZoneTable.Schema, known, window.ForecastsFrom, window.ForecastsTo, cancel),
            RangeAsync(building, MeasurementTable.Schema, window.ReadingsFrom, window.ReadingsTo, cancel),
            RangeAsync(building, AhuTable.Schema, window.ReadingsFrom, window.ReadingsTo, cancel),
            window.MetersFrom is { } from
                ? RangeAsync(building, MeterTable.Schema, from, window.ReadingsTo, cancel)
                : Task.FromResult<List<Row>>([]));
        return new(tables[0], tables[1], tables[2], tables[3]) { Meters = tables[4] };
    }

    /// <summary>One table's forecasts, as a plan would read them.</summary>
    public async Task<List<Row>> ReadForecastsAsync(
        StoredBuilding building, TableSchema table, Instant from, Instant to, CancellationToken cancel) =>
        await ForecastsAsync(building, table, await activity.ReadAsync(building.Ref, cancel), from, to, cancel);

    /// <summary>The rows that can give a band at a time. Most buildings have a schedule instead, and nothing is read.</summary>
    public async Task<List<Row>> ReadBandsAsync(StoredBuilding building, Instant time, CancellationToken cancel)
    {
        var known = await activity.ReadAsync(building.Ref, cancel);
        return known.ForecastEnds.ContainsKey(ZoneTable.MinTempC.Name) || known.ForecastEnds.ContainsKey(ZoneTable.MaxTempC.Name)
            ? await ForecastsAsync(building, ZoneTable.Schema, known, time - Day * 2, time + Day, cancel)
            : [];
    }

    // Where a feed pauses, the row before the window is the last known value, and the one after says how long the last holds.
    private async Task<List<Row>> ForecastsAsync(
        StoredBuilding building, TableSchema table, BuildingActivity known, Instant from, Instant to, CancellationToken cancel)
    {
        var sent = table.Columns.Where(column => known.ForecastEnds.ContainsKey(column.Name)).ToList();
        var found = sent.Count > 0 ? await RangeAsync(building, table, from, to, cancel) : [];
        var keys = table.KeyColumn is null ? [""] : building.Config.Model.Zones.Select(zone => zone.Id).ToList();

        // A band is never held for good, so an old one is of no use.
        var earlier = sent.Except([ZoneTable.MinTempC, ZoneTable.MaxTempC]).Where(_ => known.FirstForecast < from);
        var later = sent.Where(column => known.ForecastEnds[column.Name][^1] > to);
        var pausedBefore = Lacking(keys, earlier, found.Where(row => row.Time <= from + Day));
        var pausedAfter = Lacking(keys, later, found.Where(row => row.Time >= to - Day));
        if (pausedBefore.Count + pausedAfter.Count == 0)
            return found;

        var days = await rows.ReadDaysAsync(building, table, cancel).ToListAsync(cancel);
        var nearest = FirstWith(pausedBefore, days.Where(day => day.Time < from).Reverse())
            .Union(FirstWith(pausedAfter, days.Where(day => day.Time + Day > to)));
        foreach (var day in nearest)
            found.AddRange(await RangeAsync(building, table, day, day + Day - Duration.Epsilon, cancel));
        return [.. found.DistinctBy(row => (row.Time, row.Key))];
    }

    /// <summary>The feeds of which none of some rows holds a value.</summary>
    private static HashSet<Feed> Lacking(IEnumerable<string> keys, IEnumerable<Column> columns, IEnumerable<Row> rows)
    {
        var feeds = columns.SelectMany(column => keys.Select(key => new Feed(key, column.Index))).ToHashSet();
        feeds.ExceptWith(rows.SelectMany(FeedsOf));
        return feeds;
    }

    /// <summary>The time of each row that is the first to hold one of some feeds, which it takes out of the set.</summary>
    private static List<Instant> FirstWith(HashSet<Feed> feeds, IEnumerable<Row> rows)
    {
        List<Instant> times = [];
        foreach (var row in rows.Where(row => feeds.Overlaps(FeedsOf(row))))
        {
            times.Add(row.Time);
            feeds.ExceptWith(FeedsOf(row));
        }

        return times;
    }

    private static IEnumerable<Feed> FeedsOf(Row row) =>
        row.Values.Index().Where(cell => cell.Item is not null).Select(cell => new Feed(row.Key, cell.Index));

    private Task<List<Row>> RangeAsync(
        StoredBuilding building, TableSchema table, Instant from, Instant to, CancellationToken cancel) =>
        rows.ReadAsync(building, table, from, to, cancel).ToListAsync(cancel).AsTask();

    /// <summary>One column of one zone, or of the site.</summary>
    private readonly record struct Feed(string Key, int Column);
}
