using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;

namespace HvacCloud.Control.Data;

/// <summary>A building with its four tables, indexed once, so that no slot has to scan their rows.</summary>
internal sealed record BuildingData(
    BuildingConfig Config, SeriesTable Site, SeriesTable Zones, SeriesTable Measurements, SeriesTable Ahus)
{
    public static BuildingData Index(BuildingConfig config, BuildingTables tables) => new(
        config,
        new SeriesTable(SiteTable.Schema, [""], config.Step).Add(tables.Site),
        new SeriesTable(ZoneTable.Schema, ZoneIds(config), config.Step, ZoneTable.MinTempC, ZoneTable.MaxTempC).Add(tables.Zones),
        NoMeasurements(config).Add(tables.Measurements),
        NoAhuReadings(config).Add(tables.Ahus));

    /// <summary>The same forecasts, with empty tables of its own for what is measured.</summary>
    public BuildingData WithoutReadings() => this with { Measurements = NoMeasurements(Config), Ahus = NoAhuReadings(Config) };

    private static SeriesTable NoMeasurements(BuildingConfig config) => new(MeasurementTable.Schema, ZoneIds(config), config.Step);

    private static SeriesTable NoAhuReadings(BuildingConfig config) =>
        new(AhuTable.Schema, config.Model.Ahus.Select(ahu => ahu.Id), config.Step);

    private static IEnumerable<string> ZoneIds(BuildingConfig config) => config.Model.Zones.Select(zone => zone.Id);
}
