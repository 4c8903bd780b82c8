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

    /// <summary>
    /// Tells a table's example values from its others, even if the zones or the time zone have been edited since. Readings that
    /// were moved to another time are all that their table holds.
    /// </summary>
    public static Func<Row, double?, bool> Recognise(IReadOnlyList<Row> table)
    {
        var isWhole = table.All(row => row.Values.All(value => value is null or ZoneTempC or ZoneCo2Ppm));
        return (row, value) => value is { } number && Values.Contains(number)
            && (isWhole || Math.Abs((row.Time - Start.InUtc().ToInstant()).TotalHours) < 2 * Hours);
    }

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
