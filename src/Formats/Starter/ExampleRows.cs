using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Starter;

/// <summary>
/// A made-up summer morning, so that a new folder can be planned before it has data. It is always the same, with more decimals
/// than a sensor's, which lets an import recognise it and take it out.
/// </summary>
internal static class ExampleRows
{
    private const int Hours = 36;
    private const double MeanOutdoorTempC = 24.0123;
    private const double SwingK = 5;
    private const int WarmestHour = 15;
    private const double ZoneTempC = 23.4567;
    private const double ZoneCo2Ppm = 456.789;

    /// <summary>More than the example readings of the largest building take.</summary>
    private const long MostReadingBytes = 4 << 20;

    private static readonly LocalDateTime Start = new(2025, 7, 7, 6, 0);
    private static readonly HashSet<double> Values = [ZoneTempC, ZoneCo2Ppm, .. Enumerable.Range(0, 24).Select(OutdoorTempC)];

    /// <summary>Whether a folder's table may hold examples. It spares an import of weather the reading of a year's log.</summary>
    public static bool AreIn(string folder, TableSchema schema) =>
        new FileInfo(BuildingFolder.PathOf(folder, schema.FileName)) is { Exists: true } file
        && (schema == SiteTable.Schema || (schema == MeasurementTable.Schema && file.Length < MostReadingBytes));

    /// <summary>A table without its example values, even if the zones or the time zone have been edited since.</summary>
    /// <param name="keep">Whether a row must stay though it has no value left.</param>
    /// <returns>Null where it has none.</returns>
    public static RowTable? Without(IReadOnlyList<Row> table, TableSchema schema, Func<Row, bool>? keep = null)
    {
        // Readings that were moved to another time are known by coming as a pair, or by being all that their table holds.
        var isWhole = table.All(row => row.Values.All(value => value is null or ZoneTempC or ZoneCo2Ppm));
        bool IsExample(Row row, double? value) => value is { } number && Values.Contains(number)
            && (isWhole || row.Values is [ZoneTempC, ZoneCo2Ppm, ..]
                || Math.Abs((row.Time - Start.InUtc().ToInstant()).TotalHours) < 2 * Hours);
        bool HasExample(Row row) => row.Values.Any(value => IsExample(row, value));
        if (!table.Any(HasExample))
            return null;

        var left = new RowTable(schema);
        foreach (var row in table)
        {
            var values = Array.ConvertAll(row.Values, value => IsExample(row, value) ? null : value);
            if (!HasExample(row) || values.Any(value => value is not null) || keep?.Invoke(row) is true)
                left.Add(row.Time, row.Key, values);
        }

        return left;
    }

    /// <summary>
    /// A folder's tables as an import would have left them, for one that was filled by hand: the example gives way to real
    /// readings and real weather, so that no run starts from it.
    /// </summary>
    public static BuildingTables Displace(string folder, BuildingConfig config, BuildingTables tables, Action<string> warn)
    {
        if (!AreIn(folder, MeasurementTable.Schema) || Without(tables.Measurements, MeasurementTable.Schema) is not { } readings)
            return tables;
        var site = Without(tables.Site, SiteTable.Schema) ?? tables.Site;
        var weatherStart = WeatherStart(site);
        if (readings.Count == 0 && weatherStart is null)
            return tables;

        var rows = readings.Count > 0 ? readings : Readings(config, weatherStart!.Value);
        if (readings.Count > 0 || rows[0].Time != tables.Measurements[0].Time)
            warn($"{folder}: the example rows of 'hvac init' give way to the real ones. Delete them, or import with --into.");
        return tables with { Site = weatherStart is null ? tables.Site : site, Measurements = rows };
    }

    public static Instant? WeatherStart(IEnumerable<Row> site) =>
        site.Where(row => row[SiteTable.OutdoorTempC] is not null).Min(row => (Instant?)row.Time);

    public static BuildingTables For(BuildingConfig config)
    {
        var start = Start.InZoneLeniently(config.TimeZone).ToInstant();
        var site = Enumerable.Range(0, Hours).Select(hour => SiteTable.Schema.RowOf(
            start + Duration.FromHours(hour), "", SiteTable.OutdoorTempC, OutdoorTempC(Start.Hour + hour)));
        return new([.. site], [], Readings(config, start), []);
    }

    /// <summary>A reading for each zone, at the first slot that is not before a time.</summary>
    public static IReadOnlyList<Row> Readings(BuildingConfig config, Instant from)
    {
        var slot = NodaConstants.UnixEpoch + config.Step * (long)Math.Ceiling((from - NodaConstants.UnixEpoch) / config.Step);
        return [.. config.Model.Zones.Select(
            zone => MeasurementTable.Schema.RowOf(slot, zone.Id, [ZoneTempC, zone.Co2Sensor ? ZoneCo2Ppm : null]))];
    }

    private static double OutdoorTempC(int hour) =>
        Math.Round(MeanOutdoorTempC + SwingK * Math.Cos(Math.Tau * (hour - WarmestHour) / 24), 4);
}
