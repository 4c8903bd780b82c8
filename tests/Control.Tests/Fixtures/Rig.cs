using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Tests.Fixtures;

/// <summary>
/// A plain building of three like rooms, a, b and c, whose rows a test writes. Times are hours after <see cref="Noon"/>.
/// </summary>
internal sealed class Rig
{
    private readonly Dictionary<TableSchema, List<Row>> rows = TableSchema.All.ToDictionary(
        schema => schema, _ => new List<Row>());

    /// <summary>A Wednesday, in UTC.</summary>
    public static Instant Noon { get; } = Instant.FromUtc(2026, 7, 15, 12, 0);

    public static string[] ZoneIds { get; } = ["a", "b", "c"];

    public BuildingConfig Config { get; set; } = new("rig", DateTimeZone.Utc, new Building
    {
        HorizonSteps = 4,
        Ahus =
        [
            new Ahu
            {
                SupplyTempC = 14, MaxFlowKgS = 2.4, MinOutdoorAirFraction = 0.1, MaxOutdoorAirFraction = 1,
                FanKwPerKgS2 = 0.3, CoolingCop = 4,
            },
        ],
        Zones =
        [
            .. ZoneIds.Select(id => new Zone
            {
                Id = id, FloorAreaM2 = 100, AirMassKg = 360, HeatCapacityKjPerK = 3600, EnvelopeResistanceKPerKw = 10,
                MinFlowKgS = 0, MaxFlowKgS = 1, MinTempC = 21, MaxTempC = 25, MaxCo2Ppm = 1000,
            }),
        ],
    })
    { Control = new() { Controller = ControllerCatalog.Rules } };

    public List<Override> Overrides { get; } = [];

    public BuildingTables Tables => BuildingTables.From(schema => rows[schema]);

    public BuildingData Data => BuildingData.Index(Config, Tables);

    public static Instant At(double hours) => Noon + Duration.FromMinutes(Math.Round(60 * hours));

    /// <summary>Every half hour from one time to another, both included.</summary>
    public static IEnumerable<double> HalfHours(double from, double to) =>
        Enumerable.Range(0, (int)Math.Round(2 * (to - from)) + 1).Select(step => from + step / 2.0);

    /// <summary>Weather, price and loads that do not change for a day either side of noon.</summary>
    public static Rig Steady(double occupants = 5, double gainKw = 2, double outdoorC = 30)
    {
        var rig = new Rig();
        foreach (var hours in (double[])[-24, 0, 24])
        {
            rig.Site(hours, outdoorC, price: 0.2);
            Array.ForEach(ZoneIds, zone => rig.Load(hours, zone, occupants, gainKw));
        }

        return rig;
    }

    public Rig Site(double hours, double? tempC, double? price = null) =>
        Add(SiteTable.Schema, hours, "", tempC, null, null, price);

    public Rig Load(double hours, string zone, double? occupants, double? gainKw, double? minC = null, double? maxC = null) =>
        Add(ZoneTable.Schema, hours, zone, occupants, gainKw, minC, maxC);

    public Rig Read(
        double hours, string zone, double? tempC, double? co2Ppm = null, double? flowKgS = null, double? reheatKw = null) =>
        Add(MeasurementTable.Schema, hours, zone, tempC, co2Ppm, flowKgS, reheatKw);

    public Rig ReadAll(double hours, double? tempC = 24, double? co2Ppm = 600, double? flowKgS = null) =>
        ZoneIds.Aggregate(this, (rig, zone) => rig.Read(hours, zone, tempC, co2Ppm, flowKgS));

    public Rig ReadAhu(
        double hours, double? outdoorAirFraction, double? supplyC = null, double? fanOn = null, double? mixedC = null) =>
        Add(AhuTable.Schema, hours, Config.Model.Ahus[0].Id, outdoorAirFraction, supplyC, fanOn, null, mixedC);

    public Rig Meter(double hours, double buildingKw, double? hvacKw = null) =>
        Add(MeterTable.Schema, hours, "", buildingKw, hvacKw);

    public Rig WithModel(Func<Building, Building> change) => With(Config with { Model = change(Config.Model) });

    public Rig WithControl(Func<ControlSettings, ControlSettings> change) =>
        With(Config with { Control = change(Config.Control) });

    public Rig WithZone(string id, Func<Zone, Zone> change) =>
        WithModel(model => model with { Zones = [.. model.Zones.Select(zone => zone.Id == id ? change(zone) : zone)] });

    /// <summary>Open each day from 08:00 to 18:00, and else set back to 15 to 30 °C.</summary>
    public Rig WithSchedule(params LocalDate[] holidays) => With(Config with
    {
        Schedule = new([new(Enum.GetValues<IsoDayOfWeek>()[1..], new(8, 0), new(18, 0))], holidays, 15, 30),
    });

    public Rig WithAhu(Func<Ahu, Ahu> change) => WithModel(model => model with { Ahus = [change(model.Ahus[0])] });

    public Rig With(BuildingConfig config)
    {
        Config = config;
        return this;
    }

    public SlotRequest Request(double hours = 0, Carryover previous = null) =>
        new(Data, At(hours)) { Previous = previous, Overrides = Overrides };

    public PreparedSlot Prepare(double hours = 0, Carryover previous = null) => SlotPlanner.Prepare(Request(hours, previous));

    public async Task<SlotResult> SolveAsync(double hours = 0, Carryover previous = null, IController controller = null)
    {
        using var runner =
            new LocalSolveRunner { CreateController = settings => controller ?? ControllerCatalog.Create(settings) };
        return await SlotPlanner.PlanAsync(
            Request(hours, previous), runner, SystemClock.Instance, TestContext.Current.CancellationToken);
    }

    public async Task<Plan> PlanAsync(double hours = 0, IController controller = null) =>
        (await SolveAsync(hours, null, controller)).Plan;

    /// <summary>A row replaces an earlier one of its time and key.</summary>
    private Rig Add(TableSchema schema, double hours, string key, params double?[] values)
    {
        rows[schema].RemoveAll(row => row.Time == At(hours) && row.Key == key);
        rows[schema].Add(schema.RowOf(At(hours), key, values));
        return this;
    }
}
