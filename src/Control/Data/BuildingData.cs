using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Data;

/// <summary>A building with its tables, indexed once, so that no slot has to scan their rows.</summary>
internal sealed record BuildingData(
    BuildingConfig Config, SeriesTable Site, SeriesTable Zones, SeriesTable Measurements, SeriesTable Ahus, SeriesTable Meters)
{
    public IReadOnlyList<DemandResponseEvent> Events { get; init; } = [];

    /// <summary>The building as building.json has it. The <see cref="Config"/>'s has what was learned, too.</summary>
    public Building Given { get; init; } = Config.Model;

    public LearnedModel? Learned { get; private init; }

    public static BuildingData Index(BuildingConfig config, BuildingTables tables) => new BuildingData(
        config,
        new SeriesTable(SiteTable.Schema, [""], config.Step).Add(tables.Site),
        new SeriesTable(ZoneTable.Schema, ZoneIds(config), config.Step, ZoneTable.MinTempC, ZoneTable.MaxTempC).Add(tables.Zones),
        NoMeasurements(config).Add(tables.Measurements),
        NoAhuReadings(config).Add(tables.Ahus),
        new SeriesTable(MeterTable.Schema, [""], config.Step).Add(tables.Meters))
    {
        Events = tables.Events,
    }.With(tables.Learned);

    public SeriesTable this[TableSchema schema] =>
        schema == SiteTable.Schema ? Site
        : schema == ZoneTable.Schema ? Zones
        : schema == MeasurementTable.Schema ? Measurements
        : schema == AhuTable.Schema ? Ahus
        : Meters;

    /// <summary>The same building under another learned model, or none.</summary>
    public BuildingData With(LearnedModel? learned) =>
        this with { Learned = learned, Config = Config with { Model = learned?.ApplyTo(Given) ?? Given } };

    /// <summary>The same building under another controller, where one is named.</summary>
    public BuildingData Under(string? controller) =>
        controller is null
            ? this
            : this with { Config = Config with { Control = Config.Control with { Controller = controller } } };

    /// <summary>
    /// The slot that holds the newest measurement; or the next, if most zones were read only later in that step.
    /// </summary>
    public Instant? SlotOfNewestMeasurement()
    {
        if (Measurements.Last is not { } newest)
            return null;

        var slot = Slots.Of(newest, Config.Step);
        var oldest = slot - Duration.FromMinutes(Config.Control.MaxMeasurementAgeMinutes);
        var read = Enumerable.Range(0, Config.Model.Zones.Count)
            .Select(zone => Measurements[zone, MeasurementTable.TempC])
            .Count(series => series.IndexAt((slot + Slots.ReadingGrace).ToUnixTimeTicks()) is >= 0 and var index
                && series.TimeAt(index) >= oldest);
        return 2 * read >= Config.Model.Zones.Count ? slot : Slots.FirstToUse(newest, Config.Step);
    }

    /// <summary>The same forecasts, with empty tables of its own for what is measured.</summary>
    public BuildingData WithoutReadings() => this with
    {
        Measurements = NoMeasurements(Config),
        Ahus = NoAhuReadings(Config),
        Meters = new SeriesTable(MeterTable.Schema, [""], Config.Step),
    };

    private static SeriesTable NoMeasurements(BuildingConfig config) =>
        new(MeasurementTable.Schema, ZoneIds(config), config.Step);

    private static SeriesTable NoAhuReadings(BuildingConfig config) =>
        new(AhuTable.Schema, config.Model.Ahus.Select(ahu => ahu.Id), config.Step);

    private static IEnumerable<string> ZoneIds(BuildingConfig config) => config.Model.Zones.Select(zone => zone.Id);
}
