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

    private static readonly LocalDateTime Start = new(2025, 7, 7, 6, 0);
    private static readonly HashSet<double> Values = [ZoneTempC, ZoneCo2Ppm, .. Enumerable.Range(0, 24).Select(OutdoorTempC)];

    /// <summary>Whether a value is the example's, even if the zones or the time zone have been edited since.</summary>
    public static bool Has(Instant time, double value) =>
        Values.Contains(value) && Math.Abs((time - Start.InUtc().ToInstant()).TotalHours) < 2 * Hours;

    public static BuildingTables For(BuildingConfig config)
    {
        var start = Start.InZoneLeniently(config.TimeZone).ToInstant();
        var site = Enumerable.Range(0, Hours).Select(hour => SiteTable.Schema.RowOf(
            start + Duration.FromHours(hour), "", SiteTable.OutdoorTempC, OutdoorTempC(Start.Hour + hour)));
        var readings = config.Model.Zones.Select(zone =>
        {
            var row = MeasurementTable.Schema.RowOf(start, zone.Id, MeasurementTable.TempC, ZoneTempC);
            row.Values[MeasurementTable.Co2Ppm.Index] = zone.Co2Sensor ? ZoneCo2Ppm : null;
            return row;
        });
        return new([.. site], [], [.. readings], []);
    }

    private static double OutdoorTempC(int hour) =>
        Math.Round(MeanOutdoorTempC + SwingK * Math.Cos(Math.Tau * (hour - WarmestHour) / 24), 4);
}
