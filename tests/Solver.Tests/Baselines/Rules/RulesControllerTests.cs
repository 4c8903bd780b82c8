using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Baselines.Rules;

public class RulesControllerTests
{
    private static readonly OneRoom Room = new();

    [Theory]
    [InlineData(34, null, 0.1)]
    [InlineData(20, null, 1)]
    [InlineData(4, null, 0.5)]
    [InlineData(22, 95.0, 0.1)]
    public void Plan_ByTheWeather_OpensTheEconomizerOnlyWhereItSaves(double outdoorC, double? rhPct, double fraction)
    {
        var room = Room with { Site = new(outdoorC, rhPct, 400, 0.2), Loads = Room.Loads with { GainKw = 5 } };

        Assert.Equal(fraction, Plan(room.Problem()).Controls[0].OutdoorAirFraction[0], 1e-9);
    }

    [Fact]
    public void Plan_FullRoom_SettlesCo2InsideTheLast200Ppm()
    {
        var plan = Plan((Room with { Loads = Room.Loads with { Occupants = 25, GainKw = 5 } }).Problem());

        Assert.InRange(plan.Outcomes[^1].End.Co2Ppm[0], 800, 1000);
        Assert.InRange(plan.Controls[^1].OutdoorAirFraction[0], 0.2, 0.9);
    }

    [Fact]
    public void Plan_HighCo2WithoutReheat_OpensTheDamperAndDoesNotOvercool()
    {
        var plan = Plan((Room with { Loads = Room.Loads with { Occupants = 60, GainKw = 0 }, Co2Ppm = 1500 }).Problem());

        Assert.Equal(1, plan.Controls[^1].OutdoorAirFraction[0], 1e-9);
        Assert.Equal(21, plan.Outcomes.Min(outcome => outcome.End.TempC[0]), 0.01);
    }

    [Fact]
    public void Plan_NoCo2Sensor_IgnoresCo2()
    {
        var room = Room with
        {
            Zone = Room.Zone with { Co2Sensor = false },
            Loads = Room.Loads with { Occupants = 25 },
            Co2Ppm = 1500,
        };

        Assert.Equal(0.1, Plan(room.Problem()).Controls[0].OutdoorAirFraction[0], 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.3)]
    public void Plan_VentilationFloor_HoldsItWhateverTheDamperAllows(double widest)
    {
        var room = Room with
        {
            Zone = Room.Zone with { OutdoorAirLsPerPerson = 10, OutdoorAirLsPerM2 = 0.9, MaxReheatKw = 9, MaxCo2Ppm = 5000 },
            Ahu = Room.Ahu with { MaxOutdoorAirFraction = widest },
            Loads = Room.Loads with { Occupants = 10, GainKw = 0 },
        };

        var plan = Plan(room.Problem());

        Assert.Equal(0, plan.MissAt(0, 0).VentilationLs, 1e-6);
        Assert.Equal(190 * 1.2e-3, plan.Controls[0].FlowKgS[0] * plan.Controls[0].OutdoorAirFraction[0], 1e-6);
    }

    [Theory]
    [InlineData(34, 28)]
    [InlineData(0, 16)]
    public void Plan_SetbackEnds_RecoversInTimeAndNoEarlierThanItMust(double outdoorC, double startC)
    {
        var room = Room with { Zone = Room.Zone with { MaxReheatKw = 9 }, Site = new(outdoorC, null, 400, 0.2), TempC = startC };

        var plan = Plan(
            room.Problem(
                (step, loads) => loads with { GainKw = 0, MinTempC = step < 8 ? 10 : 21, MaxTempC = step < 8 ? 35 : 24 }));

        Assert.Equal(0, plan.Controls[2].FlowKgS[0]);
        Assert.True(plan.Controls[7].FlowKgS[0] > 0);
        Assert.Equal(0, plan.MissAt(8, 0).TempK, 0.01);
    }

    [Fact]
    public void Plan_AnyBuildingFromAnyState_GivesFiniteControlsInsideTheLimits()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var day = RandomBuildings.Make(seed, zones: 1 + seed % 7, ahus: 1 + seed % 3);
            var start = new BuildingState(
                [.. day.Start.TempC.Select(c => c + (seed % 5 - 2) * 9)],
                [.. day.Start.Co2Ppm.Select(ppm => ppm * (1 + seed % 4))]);
            var problem = day.ProblemAt(seed % 48, start);

            var steps = RulesController.Plan(problem);

            var enforced = new CheckedPlan(problem, steps);
            Assert.True(double.IsFinite(enforced.Objective()), $"seed {seed}");
            Assert.Equal(Flatten(enforced.Controls), Flatten(steps), (one, other) => Math.Abs(one - other) < 1e-9);
        }
    }

    private static CheckedPlan Plan(Problem problem) => new(problem, RulesController.Plan(problem));

    private static IEnumerable<double> Flatten(IEnumerable<StepControls> steps) =>
        steps.SelectMany(step => step.FlowKgS.Concat(step.ReheatKw).Concat(step.OutdoorAirFraction));
}
