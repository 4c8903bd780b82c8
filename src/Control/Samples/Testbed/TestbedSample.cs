using HvacCloud.Control.Calibration;
using HvacCloud.Control.Data;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Samples.Testbed;

internal sealed record TestbedOptions
{
    public int Zones { get; init; } = 6;

    /// <summary>Of the rooms, the people, the weather and the sensors.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The history ends as this day begins, and so does a billing month.</summary>
    public LocalDate FirstDay { get; init; } = new(2026, 7, 1);

    public int HistoryDays { get; init; } = 28;

    /// <summary>A tariff with no demand charges, under which a few days are a fair part of a month.</summary>
    public bool EnergyOnly { get; init; }

    public int DaysInMonth => Period.DaysBetween(FirstDay, FirstDay.PlusMonths(1));

    public TestbedOptions In(int month) => this with { FirstDay = new(FirstDay.Year, month, 1) };
}

/// <summary>The testbed as its owner knows it: building.json from the drawings, and trends.</summary>
internal static class TestbedSample
{
    public const string Name = "testbed";

    /// <summary>A row of each table, as an automation system and a utility's meter keep them.</summary>
    public const int TrendMinutes = 15;

    /// <summary>The walls and the slab take this long to forget where they started.</summary>
    private const int SettlingDays = 4;

    /// <summary>The sample office, with a fan that stops, a supply range, gas heat, demand charges and a day's horizon.</summary>
    public static BuildingConfig Drawings(TestbedOptions options)
    {
        var office = new OfficeOptions { Id = Name, HorizonSteps = 48 };
        var config = SampleBuildings.Office(options.Zones, options.Seed, office).Config;
        var ahu = config.Model.Ahus[0] with
        {
            MaxSupplyTempC = 18,
            MinFlowKgS = Math.Round(0.15 * config.Model.Ahus[0].MaxFlowKgS, 2),
            MinMixedAirC = 6,
            HeatingFuel = Fuel.Gas,
            HeatingCop = 0.85,
        };
        static Zone WithLimits(Zone zone) => zone with
        {
            MinFlowKgS = Math.Round(0.2 * zone.MaxFlowKgS, 2),
            UnoccupiedMinFlowKgS = 0,
            MaxHeatingFlowKgS = Math.Round(0.6 * zone.MaxFlowKgS, 2),
        };

        var afternoons = new WeeklyPeriod([.. Enumerable.Range(1, 5).Select(day => (IsoDayOfWeek)day)], new(12, 0), new(19, 0));
        return config with
        {
            TimeZone = DateTimeZoneProviders.Tzdb[Weather.TimeZoneId],
            Model = config.Model with { Ahus = [ahu], Zones = [.. config.Model.Zones.Select(WithLimits)] },
            Tariff = new("USD", PricePerKwh: 0.09, [new(new(Months: null, afternoons), 0.14)])
            {
                GasPricePerKwh = 0.04,
                BillingDay = options.FirstDay.Day,
                DemandCharges = options.EnergyOnly
                    ? []
                    : [new(PricePerKw: 8, []), new(PricePerKw: 10, [new([6, 7, 8, 9], afternoons)])],
            },
        };
    }

    /// <summary>Runs a new office under its own controls up to the first day.</summary>
    /// <returns>It, and its folder: the trends, the newest readings and a forecast.</returns>
    public static (TestbedOffice Office, BuildingFolder Folder) WithHistory(TestbedOptions options)
    {
        var config = Drawings(options);
        var (from, to) = (config.StartOf(options.FirstDay.PlusDays(-options.HistoryDays)), config.StartOf(options.FirstDay));
        var office = new TestbedOffice(config, options.Seed, from - Duration.FromDays(SettlingDays));
        office.Run(setpoints: null, SettlingDays * NodaConstants.MinutesPerDay);

        List<BuildingTables> sent = [];
        while (office.Time < to)
            sent.Add(office.Run(setpoints: null, TrendMinutes));
        office.Misses = default;
        return (office, new(config, Merge([.. sent, new(office.Forecast(), [], office.Sense(), [])])));
    }

    /// <summary>The history with the model learned from it, and the last slot in it that has a working day ahead.</summary>
    public static (BuildingFolder Folder, Instant Slot) OnAWorkingMorning(TestbedOptions options, CancellationToken cancellation)
    {
        var (config, tables) = WithHistory(options).Folder;
        var morning = options.FirstDay.PlusDays(-1).At(new(10, 0));
        while (!config.Schedule!.IsOccupied(morning))
            morning = morning.PlusDays(-1);
        var learned = Learner.Refit(BuildingData.Index(config, tables), cancellation);
        return (new(config, tables with { Learned = learned }), morning.InZoneLeniently(config.TimeZone).ToInstant());
    }

    /// <summary>Without the rows before some time.</summary>
    public static BuildingTables Since(BuildingTables tables, Instant from) =>
        BuildingTables.From(table => [.. tables[table].Where(row => row.Time >= from)]) with { Learned = tables.Learned };

    /// <summary>Of the rows for one time and key, the last stands.</summary>
    public static BuildingTables Merge(IReadOnlyList<BuildingTables> sent) => BuildingTables.From(table =>
        [.. sent.SelectMany(tables => tables[table]).Reverse().DistinctBy(row => (row.Time, row.Key)).Reverse().InTimeOrder()]);
}
