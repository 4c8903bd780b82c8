using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Baselines.Rules;

public class RulesControllerTests
{
    private static readonly OneRoom Room = new();

    /// <summary>In setback, with reheat, and a fan that moves a fifth of its air or none.</summary>
    private static readonly OneRoom Empty = Room with
    {
        Zone = Room.Zone with { MaxReheatKw = 9 },
        Ahu = Room.Ahu with { MinFlowKgS = 0.2 },
        Loads = new(Occupants: 0, GainKw: 0, MinTempC: 16, MaxTempC: 28),
        TempC = 22,
    };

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
        var room = Empty with { Site = new(outdoorC, null, 400, 0.2), TempC = startC };

        var plan = Plan(
            room.Problem(
                (step, loads) => loads with { GainKw = 0, MinTempC = step < 8 ? 10 : 21, MaxTempC = step < 8 ? 35 : 24 }));

        Assert.Equal((false, true), (plan.Controls[2].Runs(0), plan.Controls[7].Runs(0)));
        Assert.Equal(0, plan.MissAt(8, 0).TempK, 0.01);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 0.2)]
    public void Plan_MildWeather_RunsTheFanOnlyForPeople(double occupants, double flowKgS)
    {
        var room = Empty with { Site = new(22, null, 400, 0.2), Loads = Empty.Loads with { Occupants = occupants } };

        Assert.All(
            Plan(room.Problem()).Controls,
            controls => Assert.Equal((occupants > 0, flowKgS), (controls.Runs(0), Math.Round(controls.FlowKgS[0], 9))));
    }

    [Theory]
    [InlineData(-10, 16)]
    [InlineData(45, 28)]
    public void Plan_EmptyRoomInHarshWeather_DriftsToItsSetbackAndNoFurther(double outdoorC, double setbackC)
    {
        var plan = Plan((Empty with { Site = new(outdoorC, null, 400, 0.2) }).Problem());

        Assert.False(plan.Controls[0].Runs(0));
        Assert.Contains(plan.Controls, controls => controls.Runs(0));
        Assert.Contains(plan.Outcomes, outcome => Math.Abs(outcome.End.TempC[0] - setbackC) < 0.5);
        Assert.All(plan.Outcomes, outcome => Assert.InRange(outcome.End.TempC[0], 15.97, 28.03));
    }

    [Fact]
    public void Plan_FanStartedForOneStep_RunsItsLeastTimeAndStops()
    {
        var room = Empty with { Ahu = Empty.Ahu with { MinRunMinutes = 90 }, Site = new(22, null, 400, 0.2) };

        var plan = Plan(room.Problem((step, loads) => loads with { Occupants = step == 2 ? 1 : 0 }));

        Assert.Equal([2, 3, 4], Enumerable.Range(0, plan.Controls.Count).Where(step => plan.Controls[step].Runs(0)));
    }

    /// <summary>At 85 % of the box's 1 kg/s, a load of 6.88 kW takes air that is 8 K colder than the room.</summary>
    [Theory]
    [InlineData(30, 2, 14)]
    [InlineData(18.5, 2, 16)]
    [InlineData(10, 2, 18)]
    [InlineData(10, 6.88 + 1.4, 16)]
    public void Plan_SupplyThatMayBeReset_FollowsTheWeatherAndTheWarmestZone(double outdoorC, double gainKw, double supplyC)
    {
        var room = Room with
        {
            Ahu = Room.Ahu with { MaxSupplyTempC = 18 },
            Site = new(outdoorC, null, 400, 0.2),
            Loads = Room.Loads with { GainKw = gainKw },
        };

        var plan = Plan(room.Problem());

        Assert.Equal(supplyC, plan.Controls[^1].SupplyTempC[0], 0.01);
        Assert.Equal(24, plan.Outcomes[^1].End.TempC[0], 0.01);
    }

    [Fact]
    public void Plan_HighCo2InFrost_OpensTheDamperOnlyToTheMixedAirLimit()
    {
        var room = Room with
        {
            Zone = Room.Zone with { MaxReheatKw = 9 },
            Ahu = Room.Ahu with { MinMixedAirC = 5 },
            Site = new(-20, null, 400, 0.2),
            Loads = Room.Loads with { Occupants = 60 },
            TempC = 21,
            Co2Ppm = 1500,
        };

        var plan = Plan(room.Problem());

        Assert.All(plan.Controls.Zip(plan.Outcomes), step => Assert.InRange(
            double.Lerp(step.Second.Mean.TempC[0], -20, step.First.OutdoorAirFraction[0]), 4.99, 5.5));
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
