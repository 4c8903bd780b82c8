using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Samples;

/// <summary>Writes a sample's rows, one for each step, rounded as a meter or a forecast would give them.</summary>
internal sealed class SampleTables(BuildingConfig config, Climate climate, SampleOptions options)
{
    private readonly Instant start = options.Start ?? climate.Monday.AtStartOfDayInZone(config.TimeZone).ToInstant();

    public static double HourOf(LocalDateTime time) => time.Hour + time.Minute / 60.0;

    public Row[] Site(bool withHumidity, Func<LocalDateTime, double?> pricePerKwh) =>
    [
        .. Steps().Select(step => Create(SiteTable.Schema, step.Time, "",
            (SiteTable.OutdoorTempC, Math.Round(climate.TempC(HourOf(step.Local)), 1)),
            (SiteTable.OutdoorRhPct, withHumidity ? Math.Round(climate.RhPct(HourOf(step.Local))) : null),
            (SiteTable.PricePerKwh, pricePerKwh(step.Local)))),
    ];

    public Row[] Zones(Func<int, LocalDateTime, (double Occupants, double GainKw)> loadOfZone) =>
    [
        .. from step in Steps()
           from zone in config.Model.Zones.Index()
           let load = loadOfZone(zone.Index, step.Local)
           select Create(ZoneTable.Schema, step.Time, zone.Item.Id,
               (ZoneTable.Occupants, load.Occupants), (ZoneTable.GainKw, Math.Round(load.GainKw, 2))),
    ];

    public Row[] FirstMeasurements(Func<int, double> tempCOfZone, double co2Ppm) =>
    [
        .. config.Model.Zones.Select((zone, index) => Create(MeasurementTable.Schema, start, zone.Id,
            (MeasurementTable.TempC, Math.Round(tempCOfZone(index), 1)), (MeasurementTable.Co2Ppm, co2Ppm))),
    ];

    private IEnumerable<(Instant Time, LocalDateTime Local)> Steps() =>
        Enumerable.Range(0, options.Days * NodaConstants.MinutesPerDay / config.Model.StepMinutes + config.Model.HorizonSteps)
            .Select(step => start + step * config.Step)
            .Select(time => (time, time.InZone(config.TimeZone).LocalDateTime));

    private static Row Create(TableSchema schema, Instant time, string key, params (Column Column, double? Value)[] cells)
    {
        var values = new double?[schema.Columns.Count];
        foreach (var (column, value) in cells)
            values[column.Index] = value;
        return new Row(time, key, values);
    }
}
