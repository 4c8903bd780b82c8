using HvacCloud.Control.Calibration;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Controllers.ControllerCatalog;

namespace HvacCloud.Control.Tests.Calibration;

/// <summary>Calibration from five simulated days, where the true values are known.</summary>
public class CalibratorTests
{
    [Theory]
    [InlineData("benchmark", Rules, 1)]
    [InlineData("benchmark", Joint, 2)]
    [InlineData("continuous", Rules, 3)]
    [InlineData("continuous", Joint, 4)]
    [InlineData("hot", Rules, 5)]
    [InlineData("hot", Joint, 6)]
    [InlineData("cool", Rules, 7)]
    [InlineData("cool", Joint, 8)]
    public async Task Calibrate_FirstGuessTwiceTooLarge_FindsEveryHeatCapacityWithin15Percent(
        string building, string controller, int seed)
    {
        var truth = FiveDays(building, seed);

        var (fitted, report) = Calibrate((await truth.MeasureAsync(controller, seed)).Doubled());

        AssertNear(truth, fitted, zone => zone.HeatCapacityKjPerK, 0.15);
        Assert.All(report.Warnings, warning => Assert.Equal("supply-temp-assumed", warning.Code));
        Assert.NotNull(report.Zones[0].AirMassKg.Fitted);
        Assert.All(report.Zones.Zip(truth.Config.Model.Zones), pair =>
            Assert.Equal(1, pair.First.AirMassKg.Fitted / pair.Second.AirMassKg ?? 1, 0.25));
    }

    [Fact]
    public async Task Calibrate_Office_FitsWhatTheDataTellAndKeepsTheRest()
    {
        var truth = FiveDays("cool", seed: 4);

        var (fitted, report) = Calibrate((await truth.MeasureAsync(Rules, seed: 4)).Doubled());

        var (south, meeting) = (1, 2);
        double Envelope(BuildingFolder folder, int zone) => folder.Config.Model.Zones[zone].EnvelopeResistanceKPerKw;
        Assert.Equal(1, Envelope(fitted, south) / Envelope(truth, south), 0.15);
        Assert.Contains("envelopeResistanceKPerKw", report.Zones[meeting].Kept);
        Assert.Equal(2 * Envelope(truth, meeting), Envelope(fitted, meeting));
        Assert.All(report.Zones.Select(zone => zone.TempErrorK), errors =>
        {
            Assert.InRange(errors.Fitted, 0.03, 0.15);
            Assert.True(errors.Fitted < errors.NoChange / 2 && errors.Fitted < errors.Given / 2, $"{errors}");
            Assert.Equal((96, 23.5), (errors.FittedHours, errors.TestedHours));
        });
    }

    [Fact]
    public async Task Calibrate_ChangeOnTheTestedDay_MovesTheErrorButNotTheFit()
    {
        var past = await FiveDays("hot", seed: 1).MeasureAsync(Rules, seed: 1);
        var drifted = past.Tables.Measurements.With(
            MeasurementTable.TempC, (row, hours) => row[MeasurementTable.TempC] + 0.3 * Math.Max(0, hours - 97));

        var (before, after) = (Calibrate(past), Calibrate(past with { Tables = past.Tables with { Measurements = drifted } }));

        Assert.Equal(before.Fitted.Config.Model.Zones, after.Fitted.Config.Model.Zones);
        Assert.True(after.Report.Zones[0].TempErrorK.Fitted > 3 * before.Report.Zones[0].TempErrorK.Fitted);
    }

    [Fact]
    public async Task Calibrate_GainsInTheRowsTooSmall_CorrectsTheRows()
    {
        var truth = FiveDays("hot", seed: 2);
        var past = (await truth.MeasureAsync(Rules, seed: 2)).Doubled();
        var told = past.Tables.Zones.With(ZoneTable.GainKw, (row, _) => 0.7 * row[ZoneTable.GainKw]);

        var (fitted, _) = Calibrate(past with { Tables = past.Tables with { Zones = told } });

        AssertNear(truth, fitted, zone => zone.HeatCapacityKjPerK, 0.15);
        static double TotalKw(BuildingFolder folder) => folder.Tables.Zones.Sum(row => row[ZoneTable.GainKw].Value);
        Assert.Equal(1, TotalKw(fitted) / TotalKw(truth), 0.05);
    }

    [Fact]
    public async Task Calibrate_GainsByTheSchedule_FindsBothDesignGains()
    {
        var office = FiveDays("hot", seed: 3);
        var truth = office with { Tables = office.Tables with { Zones = [] } };
        static Zone Misjudged(Zone zone) => zone with { OccupiedGainKw = 2 * zone.OccupiedGainKw, UnoccupiedGainKw = null };
        var past = (await truth.MeasureAsync(Rules, seed: 3)).Doubled()
            .WithModel(model => model with { Zones = [.. model.Zones.Select(Misjudged)] });

        var (fitted, _) = Calibrate(past);

        AssertNear(truth, fitted, zone => zone.HeatCapacityKjPerK, 0.15);
        AssertNear(truth, fitted, zone => zone.OccupiedGainKw.Value, 0.15);
        Assert.Equal(
            truth.Config.Model.Zones[0].UnoccupiedGainKw.Value, fitted.Config.Model.Zones[0].UnoccupiedGainKw.Value, 0.3);
    }

    [Fact]
    public async Task Calibrate_MeasuredSupplyAndFan_UsesThemOverTheGivenOnesAndTheBoxesGhostFlow()
    {
        var truth = FiveDays("hot", seed: 5);
        var past = (await truth.MeasureAsync(Rules, seed: 5)).Doubled()
            .WithModel(model => model with { Ahus = [model.Ahus[0] with { SupplyTempC = 18 }] });
        var running = past.Tables.Measurements.Where(row => row[MeasurementTable.FlowKgS] > 0).Select(row => row.Time)
            .ToHashSet();
        var tables = past.Tables with
        {
            Ahus = past.Tables.Ahus.With(AhuTable.SupplyTempC, (_, _) => 13)
                .With(AhuTable.FanOn, (row, _) => running.Contains(row.Time) ? 1 : 0),
            Measurements = past.Tables.Measurements.With(
                MeasurementTable.FlowKgS, (row, _) => running.Contains(row.Time) ? row[MeasurementTable.FlowKgS] : 0.1),
        };

        var (fitted, report) = Calibrate(past with { Tables = tables });

        AssertNear(truth, fitted, zone => zone.HeatCapacityKjPerK, 0.05);
        Assert.All(report.Zones, zone => Assert.Null(zone.RowGains));
        Assert.Empty(report.Warnings);
    }

    [Fact]
    public async Task Calibrate_GapsAndLyingSensors_ReportsAndLeavesThemOut()
    {
        var truth = FiveDays("hot", seed: 6);
        var past = (await truth.MeasureAsync(Rules, seed: 6)).Doubled();
        var readings = past.Tables.Measurements
            .With(MeasurementTable.TempC, (row, hours) => (row.Key, hours) switch
            {
                ("1-core", 10 or 31) => -250,
                ("1-south", 33) => 45,
                ("1-north", > 28 and < 42) => 23.3,
                ("1-meeting", 9) => double.NaN,
                (_, > 50 and < 60) => null,
                _ => row[MeasurementTable.TempC],
            })
            .With(MeasurementTable.FlowKgS, (row, _) => row.Key == "1-west" ? 0.004 : row[MeasurementTable.FlowKgS]);
        var weather = past.Tables.Site.With(
            SiteTable.OutdoorTempC, (row, hours) => hours % 24 is > 1 and < 5 ? 50 : row[SiteTable.OutdoorTempC]);

        var (fitted, report) = Calibrate(past with { Tables = past.Tables with { Measurements = readings, Site = weather } });

        Assert.Superset(
            new HashSet<(string, string)>
            {
                ("temp-out-of-range", "1-core"), ("temp-jump", "1-south"), ("temp-frozen", "1-north"),
                ("temp-not-a-number", "1-meeting"),
                ("box-dead", "1-west"), ("heat-not-fitted", "1-west"), ("outdoor-temp-false", null),
            },
            report.Warnings.Select(warning => (warning.Code, warning.Zone)).ToHashSet());
        Assert.Equal(past.Config.Model.Zones[^1], fitted.Config.Model.Zones[^1]);
        AssertNear(
            truth, fitted.WithModel(model => model with { Zones = [.. model.Zones.SkipLast(1)] }),
            zone => zone.HeatCapacityKjPerK, 0.15);
    }

    [Fact]
    public async Task Calibrate_RoomThatNeverChanges_KeepsTheGivenCapacity()
    {
        var benchmark = FiveDays("benchmark", seed: 1);
        var steady = benchmark.Tables.Zones.With(ZoneTable.Occupants, (_, _) => 0).With(ZoneTable.GainKw, (_, _) => 2);
        var start = benchmark.Tables.Measurements.With(MeasurementTable.TempC, (_, _) => 26);
        var past = await (benchmark with { Tables = benchmark.Tables with { Zones = steady, Measurements = start } })
            .MeasureAsync(Rules, seed: 1);

        var (_, report) = Calibrate(past.Doubled());

        Assert.All(report.Zones, zone => Assert.Contains("heatCapacityKjPerK", zone.Kept));
    }

    [Fact]
    public async Task Calibrate_OneDayOrNoFlows_SaysWhatIsMissing()
    {
        var day = await SampleBuildings.Office().MeasureAsync(Rules, seed: 1);
        var flowless = day with
        {
            Tables = day.Tables with { Measurements = day.Tables.Measurements.With(MeasurementTable.FlowKgS, (_, _) => null) },
        };

        Assert.Contains("not two days", Assert.Throws<InputException>(() => Calibrate(day)).Message, StringComparison.Ordinal);
        Assert.Contains(
            "no usable flow_kg_s", Assert.Throws<InputException>(() => Calibrate(flowless)).Message, StringComparison.Ordinal);
    }

    private static BuildingFolder FiveDays(string building, int seed) => building switch
    {
        "benchmark" => SampleBuildings.Benchmark(5, seed, new() { Days = 5 }),
        "continuous" => SampleBuildings.Benchmark(7, seed, new() { Days = 5, Dynamics = Dynamics.Continuous }),
        "hot" => SampleBuildings.Office(6, seed, new() { Days = 5 }),
        _ => SampleBuildings.Office(6, seed, new() { Days = 5, Climate = Climate.Cool, TwoAhus = true }),
    };

    private static (BuildingFolder Fitted, CalibrationReport Report) Calibrate(BuildingFolder folder) =>
        Calibrator.Calibrate(folder, TestContext.Current.CancellationToken);

    private static void AssertNear(BuildingFolder truth, BuildingFolder fitted, Func<Zone, double> value, double share) =>
        Assert.All(
            fitted.Config.Model.Zones, (zone, i) => Assert.Equal(1, value(zone) / value(truth.Config.Model.Zones[i]), share));
}
