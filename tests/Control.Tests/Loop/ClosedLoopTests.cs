using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Tests.ClosedLoops;

public sealed class ClosedLoopTests
{
    private static readonly LoopOptions Rules = new() { Controller = ControllerCatalog.Rules };
    private static readonly LoopOptions Joint = new() { Controller = ControllerCatalog.Joint };

    [Fact]
    public async Task RunAsync_ControllerThatAlwaysFails_RunsOnRules()
    {
        var data = SampleBuildings.Office().Index();
        using var broken = new LocalSolveRunner { CreateController = _ => Scripted.Holding(double.NaN) };

        var fallen = await new ClosedLoop(data, broken, new()).RunAsync(48, null, TestContext.Current.CancellationToken);

        var (rules, _) = await Loops.RunAsync(data, Rules);
        Assert.Equal((48, 48, 0), (fallen.Fallbacks, rules.Epochs, rules.Fallbacks));
        Assert.Equal(rules.Cost, fallen.Cost, 1e-9);
    }

    [Theory]
    [InlineData(SampleBuildings.BenchmarkName)]
    [InlineData(SampleBuildings.TwoAhuOfficeName)]
    public async Task RunAsync_RightModel_EndsEachStepWhereItsPlanSaid(string sample)
    {
        var (_, epochs) = await Loops.RunAsync(SampleBuildings.Named(sample).Index(), Rules);

        Assert.All(
            epochs, epoch => Assert.Equal(epoch.Outcome.End.TempC, epoch.Plan.Steps[0].Zones.Select(zone => zone.EndTempC)));
        Assert.All(
            epochs, epoch => Assert.Equal(epoch.Outcome.End.Co2Ppm, epoch.Plan.Steps[0].Zones.Select(zone => zone.EndCo2Ppm)));
    }

    [Theory]
    [InlineData(0, 1e-9, 0, 1e-9)]
    [InlineData(0.05, 0.1, 10, 1)]
    [InlineData(0, 0.1, 0, 10)]
    [InlineData(0.2, 0.01, 30, 1)]
    public async Task RunAsync_CleanBuildingSeenThroughRealSensors_RaisesNoAlarm(
        double noiseK, double stepK, double noisePpm, double stepPpm)
    {
        foreach (var (seed, sample) in SampleBuildings.Names.Index())
        {
            var folder = SampleBuildings.Named(sample, seed: seed);
            foreach (var plant in (BuildingFolder[])[folder, folder.AsItReallyIs(seed)])
            {
                var sensors = Loops.NoisySensors(seed, noiseK, stepK, noisePpm, stepPpm);
                var (_, epochs) = await Loops.RunAsync(folder.Index(), Rules with { Plant = plant.Index(), Sensors = sensors });
                Assert.Empty(epochs.SelectMany(epoch => epoch.Plan.Warnings).Select(warning => $"{sample}: {warning.Message}"));
            }
        }
    }

    [Theory]
    [InlineData(SampleBuildings.HotOfficeName, ControllerCatalog.Tldm)]
    [InlineData(SampleBuildings.HotOfficeName, ControllerCatalog.Joint)]
    [InlineData(SampleBuildings.CoolOfficeName, ControllerCatalog.Joint)]
    public async Task RunAsync_WrongModel_MissesFarLessThanByTrustingIt(string sample, string controller)
    {
        var folder = SampleBuildings.Named(sample);
        var options = new LoopOptions { Controller = controller, Plant = folder.AsItReallyIs(1).Index() };

        var trusting = Shown("trusting", await RunWithoutMemoryAsync(folder, options));
        var learning = Shown("learning", (await Loops.RunAsync(folder.Index(), options)).Summary);

        Assert.InRange(learning.DiscomfortKh, 0, trusting.DiscomfortKh / 4);
        Assert.InRange(learning.Co2ExcessPpmh, 0, trusting.Co2ExcessPpmh / 2 + 1);
    }

    [Theory]
    [InlineData(SampleBuildings.HotOfficeName)]
    [InlineData(SampleBuildings.CoolOfficeName)]
    public async Task RunAsync_ThroughThermostats_CostsLittleMoreAndMendsAWrongModel(string sample)
    {
        var folder = SampleBuildings.Named(sample);
        var wrong = Joint with { Plant = folder.AsItReallyIs(1).Index() };
        async Task<RunSummary> RunAsync(string title, LoopOptions options) =>
            Shown(title, (await Loops.RunAsync(folder.Index(), options)).Summary);

        var flows = await RunAsync("right model, flows", Joint);
        var thermostats = await RunAsync("right model, thermostats", Joint with { Thermostats = true });
        var wrongFlows = await RunAsync("wrong model, flows", wrong);
        var wrongThermostats = await RunAsync("wrong model, thermostats", wrong with { Thermostats = true });

        Assert.InRange(thermostats.Cost / flows.Cost, 0.99, 1.02);
        Assert.InRange(thermostats.DiscomfortKh, 0, flows.DiscomfortKh + 0.05);
        Assert.InRange(wrongThermostats.DiscomfortKh, 0, wrongFlows.DiscomfortKh);
    }

    [Fact]
    public async Task RunAsync_RightModelThroughNoisySensors_CostsLittleMore()
    {
        var data = SampleBuildings.Named(SampleBuildings.HotOfficeName).Index();
        var sensors = Loops.NoisySensors(1, noiseK: 0.05, stepK: 0.1, noisePpm: 10, stepPpm: 1);

        var exact = Shown("exact", (await Loops.RunAsync(data, Joint)).Summary);
        var noisy = Shown("noisy", (await Loops.RunAsync(data, Joint with { Sensors = sensors })).Summary);

        Assert.InRange(noisy.Cost / exact.Cost, 0.99, 1.03);
        Assert.InRange(noisy.DiscomfortKh, 0, 0.2);
    }

    [Fact]
    public async Task RunAsync_SensorDeadAllDay_HoldsItsZoneOnTheEstimate()
    {
        var folder = SampleBuildings.Office(zones: 4);
        var (dead, start) = (folder.Config.Model.Zones[1].Id, folder.Tables.Measurements[0].Time);
        Row Sensors(Row row) => row.Key == dead && row.Time > start ? row.With(MeasurementTable.TempC, _ => -250) : row;

        var (summary, epochs) = await Loops.RunAsync(folder.Index(), Joint with { Sensors = Sensors });

        Assert.All(epochs.Skip(1), epoch => Assert.Equal(dead, Assert.Single(epoch.Plan.Warnings).Zone));
        Assert.InRange(summary.WorstTempK, 0, 0.1);
    }

    [Fact]
    public async Task RunAsync_UncontrolledZoneAndOneWithoutACo2Sensor_KeepsTheFlowAndHoldsTheCo2()
    {
        var rig = Rig.Steady(occupants: 12, gainKw: 1.5).ReadAll(0).Read(0, "c", 24, 600, flowKgS: 0.2)
            .WithZone("b", zone => zone with { Co2Sensor = false }).WithZone("c", zone => zone with { Controlled = false });

        var (summary, epochs) = await Loops.RunAsync(rig.Data, Joint, epochs: 12);

        Assert.All(epochs, epoch => Assert.Equal((0.2, 0), (epoch.Controls.FlowKgS[2], epoch.Plan.Warnings.Count)));
        Assert.InRange(summary.WorstCo2Ppm, 0, 10);
    }

    [Fact]
    public async Task RunAsync_PlantWithItsZonesInAnotherOrder_GivesTheSameRun()
    {
        var known = SampleBuildings.Office();
        var (plant, last) = (known.AsItReallyIs(1), known.Config.Model.Zones.Count - 1);
        var reversed = plant.Config.Model with
        {
            Zones = [.. plant.Config.Model.Zones.Reverse()],
            Walls = [.. plant.Config.Model.Walls.Select(w => w with { ZoneA = last - w.ZoneA, ZoneB = last - w.ZoneB })],
        };
        var other = plant with { Config = plant.Config with { Model = reversed } };

        var (expected, _) = await Loops.RunAsync(known.Index(), Rules with { Plant = plant.Index() });
        var (actual, _) = await Loops.RunAsync(known.Index(), Rules with { Plant = other.Index() });

        Assert.Equivalent(expected with { SolveSeconds = 0 }, actual with { SolveSeconds = 0 });
    }

    [Fact]
    public async Task RunAsync_PlantOfAnotherBuilding_IsRefused() => await Assert.ThrowsAsync<InputException>(
        () => Loops.RunAsync(SampleBuildings.Office().Index(), Rules with { Plant = SampleBuildings.Benchmark().Index() }));

    /// <summary>Prints the figures that the manual quotes.</summary>
    private static RunSummary Shown(string title, RunSummary run)
    {
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{title}: cost {run.Cost:0.00}, {run.DiscomfortKh:0.00} K·h, {run.Co2ExcessPpmh:0.0} ppm·h");
        return run;
    }

    /// <summary>Each plan sees the newest readings alone, and so has nothing to learn from.</summary>
    private static async Task<RunSummary> RunWithoutMemoryAsync(BuildingFolder folder, LoopOptions options)
    {
        using var runner = new LocalSolveRunner();
        var (building, data) = (new SimulatedBuilding(options.Plant), folder.Index().Under(options.Controller));
        var tally = new RunTally(options.Controller, options.Plant.Config);
        for (var epoch = 0; epoch < 48; epoch++)
        {
            var request = new SlotRequest(data.WithoutReadings(), building.Time);
            request.Data.Measurements.Add(building.Readings());
            var (plan, carryover) = await SlotPlanner.PlanAsync(request, runner, NodaTime.SystemClock.Instance, default);
            var (conditions, controls, outcome) = building.Follow(carryover.LastPlan.Steps[0]);
            tally.Add(new Epoch(plan.Slot, plan, conditions, controls, outcome));
        }

        return tally.Summary;
    }
}
