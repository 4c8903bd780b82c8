using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tests.Baselines;

namespace HvacCloud.Solver.Tests.Simulation;

public sealed class PlantTests
{
    private const double Cp = 1.012;
    private const double PersonPpmKgS = 31 / 3.6 * 28.97 / 44.01;

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.3)]
    [InlineData(20)]
    public void Step_OneRoomOnOutdoorAir_FollowsTheExponential(double flowKgS)
    {
        var problem = new OneRoom { Loads = new(Occupants: 8, GainKw: 2, 21, 24), Co2Ppm = 900 }.Problem();

        var outcome = new Plant(problem).Step(problem.Start, problem.Steps[0], new([flowKgS], [0.5], [1]));

        var lossKwPerK = 0.1 + Cp * flowKgS;
        double steadyC = (3.4 + 2 + 0.5 + Cp * flowKgS * 14) / lossKwPerK, decay = 1800 * lossKwPerK / 3000;
        var steadyPpm = 400 + 8 * PersonPpmKgS / flowKgS;
        Assert.Equal(steadyC + (24 - steadyC) * Math.Exp(-decay), outcome.End.TempC[0], 1e-7);
        Assert.Equal(steadyC + (24 - steadyC) * (1 - Math.Exp(-decay)) / decay, outcome.Mean.TempC[0], 1e-7);
        Assert.Equal(steadyPpm + (900 - steadyPpm) * Math.Exp(-1800 * flowKgS / 340), outcome.End.Co2Ppm[0], 1e-5);
    }

    [Fact]
    public void Step_ForwardEuler_TakesTheRatesOfTheStart()
    {
        var problem = new OneRoom { Loads = new(Occupants: 8, GainKw: 2, 21, 24), Co2Ppm = 900 }.Problem();
        var plant = new Plant(problem.Building with { Dynamics = Dynamics.ForwardEuler });

        var outcome = plant.Step(problem.Start, problem.Steps[0], new([0.1], [0], [0.2]));

        Assert.Equal(24 + 0.6 * (1 + 2 - Cp), outcome.End.TempC[0], 1e-12);
        Assert.Equal(900 + 1800.0 / 340 * (8 * PersonPpmKgS - 0.1 * 100), outcome.End.Co2Ppm[0], 1e-9);
        Assert.Equal(Cp * (0.02 * 20 + 0.08 * 10) / 3 + 0.01, outcome.PowerKw, 1e-12);
    }

    [Fact]
    public void Step_FreezingOutdoorAir_PaysForHeatingTheCoil()
    {
        var problem = new OneRoom { Site = new(-6, 80, 400, 0.2) }.Problem();

        var outcome = new Plant(problem).Step(problem.Start, problem.Steps[0], new([0.5], [2], [1]));

        Assert.Equal(Cp * 0.5 * 20 + 2 + 0.25, outcome.PowerKw, 1e-12);
    }

    [Fact]
    public void LatentKjPerKg_HumidAir_MatchesThePsychrometricChart()
    {
        // 30 °C at 80 % holds 21.6 g/kg, and 14 °C at 95 % holds 9.5.
        Assert.Equal(2450 * (0.0216 - 0.0095), Air.LatentKjPerKg(new(30, 80, 400, 0), new OneRoom().Ahu.SupplyTempC), 0.5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Step_SeveralAhus_ConservesHeatAndCo2(int seed)
    {
        var problem = RandomBuildings.Make(seed, zones: 9, ahus: 2).ProblemAt(24);
        var (zones, step) = (problem.Building.Zones, problem.Steps[0]);
        var controls = new StepControls([.. zones.Select(z => 0.4 * z.MaxFlowKgS)], [.. zones.Select(_ => 0.1)], [0.3, 0.7]);

        var (end, mean, _) = new Plant(problem).Step(problem.Start, step, controls);

        double heatKw = 0, co2PpmKgS = 0;
        foreach (var (i, zone) in zones.Index())
        {
            heatKw += (step.Site.OutdoorTempC - mean.TempC[i]) / zone.EnvelopeResistanceKPerKw + step.Zones[i].GainKw + 0.1
                + Cp * controls.FlowKgS[i] * (problem.Building.Ahus[zone.Ahu].SupplyTempC - mean.TempC[i])
                - zone.HeatCapacityKjPerK * (end.TempC[i] - problem.Start.TempC[i]) / 1800;
            co2PpmKgS += PersonPpmKgS * step.Zones[i].Occupants
                - controls.OutdoorAirFraction[zone.Ahu] * controls.FlowKgS[i] * (mean.Co2Ppm[i] - step.Site.OutdoorCo2Ppm)
                - zone.AirMassKg * (end.Co2Ppm[i] - problem.Start.Co2Ppm[i]) / 1800;
        }

        Assert.Equal(0, heatKw, 1e-6);
        Assert.Equal(0, co2PpmKgS, 1e-6);
    }

    [Fact]
    public void Add_RoomWithoutAir_ScoresEveryMiss()
    {
        var room = new OneRoom { Loads = new(Occupants: 30, GainKw: 2, 21, 24) };
        var problem = (room with { Zone = room.Zone with { OutdoorAirLsPerPerson = 2.5, OutdoorAirLsPerM2 = 0.3 } }).Problem();
        var closed = StepControls.Empty(problem.Building);

        var outcome = new Plant(problem).Step(problem.Start, problem.Steps[0], closed);
        var score = Score.Zero.Add(problem.Building, problem.Steps[0], closed, outcome);

        Assert.Equal(0, score.Cost);
        Assert.Equal(0.5 * 30 * (1 - Math.Exp(-0.06)), score.DiscomfortKh, 1e-7);
        Assert.Equal(400 + 1800 * 30 * PersonPpmKgS / 340 - 1000, score.WorstCo2Ppm, 1e-7);
        Assert.Equal(30 * 2.5 + 100 * 0.3, score.WorstVentilationLs, 1e-9);
    }
}
