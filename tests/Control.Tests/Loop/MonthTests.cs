using System.Text.Json;
using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Samples;
using HvacCloud.Control.Sensors;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Control.Tests.ClosedLoops;

/// <summary>
/// A month with a clock change, a wrong model, gaps in the forecasts, a fault each day, and two outages of the gateway.
/// </summary>
public sealed class MonthTests
{
    private const int Days = 30;
    private static readonly Instant Start = Instant.FromUtc(2026, 10, 10, 0, 0);

    [Theory]
    [InlineData(ControllerCatalog.Tldm)]
    [InlineData(ControllerCatalog.Joint)]
    public async Task RunAsync_AMonthOfTrouble_HasAPlanOrAReleaseInEverySlotAndPassesNoLimit(string controller)
    {
        var folder = SampleBuildings.Office(
            zones: 3, seed: 7, new() { Climate = Climate.Cool, TwoAhus = true, Start = Start, Days = Days, HorizonSteps = 6 });
        var config = folder.Config with { Control = new() { Mode = ControlMode.Live } };
        var options =
            new LoopOptions { Controller = controller, Plant = folder.AsItReallyIs(7).Index(), Sensors = FaultySensors(config) };
        Assert.NotEqual(config.TimeZone.GetUtcOffset(Start), config.TimeZone.GetUtcOffset(Start + Duration.FromDays(Days)));

        var (summary, epochs) = await Loops.RunAsync(WithGaps(folder).Index(), options, 48 * Days);

        var (plans, data) = (epochs.ConvertAll(epoch => epoch.Plan), (folder with { Config = config }).Index());
        var releases = plans.Index().Count(
            slot => CheckSlot(data, plans.GetRange(Math.Max(0, slot.Index - 3), Math.Min(4, slot.Index + 1))));
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{summary.DiscomfortKh / Days:0.00} K·h, {summary.Co2ExcessPpmh / Days:0.0} ppm·h a day");

        // Of an outage's eight slots, two are planned from readings that are not yet stale, and two more follow the last plan.
        Assert.Equal((12, 8), (summary.Fallbacks, releases));
        Assert.Superset(ExpectedCodes(), plans.SelectMany(plan => plan.Warnings).Select(warning => warning.Code).ToHashSet());
        Assert.InRange(summary.DiscomfortKh / Days, 0, 1);
        Assert.InRange(summary.Co2ExcessPpmh / Days, 0, 30);
    }

    /// <summary>Checks the newest plan and its setpoints, and tells whether they are a release.</summary>
    private static bool CheckSlot(BuildingData data, List<Plan> recent)
    {
        var (config, plan) = (data.Config, recent[^1]);
        Assert.Equal(plan.Status == PlanStatus.Failed ? 0 : config.Model.HorizonSteps, plan.Steps.Count);
        Assert.True(plan.Status != PlanStatus.Failed || plan.Warnings[0].Code == WarningCodes.NoReadings);

        // JSON refuses a number that is not finite.
        Assert.NotEmpty(JsonSerializer.Serialize(plan, ProductJson.Compact));

        var setpoints = SetpointMaker.Make(LimitsInForce.Of(data, plan.Slot), recent, [], plan.Slot + Duration.FromMinutes(1));
        Assert.Equal(setpoints.Release, setpoints.Zones is null);
        if (!setpoints.Release)
            SetpointAudit.CheckEquipment(setpoints, config.Model);
        return setpoints.Release;
    }

    private static HashSet<string> ExpectedCodes() =>
    [
        WarningCodes.ForecastFromYesterday, WarningCodes.ForecastLastKnown, WarningCodes.NoReadings,
        .. from quantity in (Quantity[])[Quantity.Temperature, Quantity.Co2]
           from fault in Enum.GetValues<SensorFault>().Except([SensorFault.None, SensorFault.Missing])
           select fault.Code(quantity),
    ];

    /// <summary>Four days without weather, and three without loads.</summary>
    private static BuildingFolder WithGaps(BuildingFolder folder) => folder with
    {
        Tables = folder.Tables with
        {
            Site = [.. folder.Tables.Site.Where(row => (row.Time - Start).Days is < 9 or >= 13)],
            Zones = [.. folder.Tables.Zones.Where(row => (row.Time - Start).Days is < 17 or >= 20)],
        },
    };

    private static Func<Row, Row> FaultySensors(BuildingConfig config)
    {
        var random = new Random(7);
        var noisy = Loops.NoisySensors(7, noiseK: 0.05, stepK: 0.1, noisePpm: 10, stepPpm: 1);
        var faults = Enumerable.Range(0, Days)
            .Select(_ => (Zone: config.Model.Zones[random.Next(config.Model.Zones.Count)].Id, Hour: random.Next(4, 9)))
            .ToList();
        Row lastGood = null;

        return truth =>
        {
            var (day, hours) = ((truth.Time - Start).Days, (truth.Time - Start).TotalHours % 24);
            if (day is 5 or 24 && hours is >= 16 and < 20)
                return null;

            var (row, faultyHours) = (noisy(truth), hours - faults[day].Hour);
            if (row.Key != faults[day].Zone)
                return row;
            return faultyHours is < 0 or >= 6 ? lastGood = row : Spoil(row, lastGood, day % 5, faultyHours);
        };
    }

    private static Row Spoil(Row row, Row lastGood, int kind, double hours) => kind switch
    {
        0 => null,
        1 => row.With(MeasurementTable.TempC, _ => double.NaN).With(MeasurementTable.Co2Ppm, _ => double.NaN),
        2 => row.With(MeasurementTable.TempC, _ => -250).With(MeasurementTable.Co2Ppm, _ => 0),
        3 => lastGood with { Time = row.Time },
        _ => hours % 2 == 0 ? row.With(MeasurementTable.TempC, tempC => tempC + 20)
            .With(MeasurementTable.Co2Ppm, ppm => ppm + 5000) : row,
    };
}
