using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Baselines.Rules;

public class ThermostatLoopTests
{
    private static readonly OneRoom Room = new();

    private static readonly OneRoom ColdRoom = Room with
    {
        Zone = Room.Zone with { MaxReheatKw = 9 },
        Site = Room.Site with { OutdoorTempC = -19 },
        TempC = 21,
    };

    [Fact]
    public void Settle_AtTheCoolingSetpoint_GivesTheSteadyFlow()
    {
        var controls = Settle(Room.Problem(), new Thermostat(21, 24, 0));

        // 2 kW of gains and 1 kW through the envelope, carried off by air that is 10 K colder.
        Assert.Equal(3 / (1.012 * 10), controls.FlowKgS[0], 1e-6);
        Assert.Equal(0, controls.ReheatKw[0]);
    }

    [Fact]
    public void Settle_BetweenTheSetpoints_KeepsTheMinimumFlowWithoutReheat()
    {
        var controls = Settle((Room with { Zone = ColdRoom.Zone, TempC = 22 }).Problem(), new Thermostat(21, 24, 0.15));

        Assert.Equal((0.15, 0), (controls.FlowKgS[0], controls.ReheatKw[0]));
    }

    [Fact]
    public void Settle_TooColdWithAirEnough_ReheatsAtTheMinimumFlow()
    {
        var controls = Settle(ColdRoom.Problem(), new Thermostat(21, 24, 0.4));

        Assert.Equal(0.4, controls.FlowKgS[0]);
        Assert.Equal(2 + 1.012 * 0.4 * 7, controls.ReheatKw[0], 1e-6);
    }

    [Fact]
    public void Settle_TooColdWithoutAir_OpensTheBoxJustEnoughToCarryTheHeat()
    {
        var controls = Settle(ColdRoom.Problem(), new Thermostat(21, 24, 0));

        // The 2 kW that are missing, in air at the highest discharge temperature.
        Assert.Equal(2 / (1.012 * (32 - 21)), controls.FlowKgS[0], 1e-6);
    }

    [Fact]
    public void Settle_FixedFlow_KeepsIt()
    {
        var problem = (Room with { TempC = 30, Loads = Room.Loads with { FixedFlowKgS = 0.05 } }).Problem();

        Assert.Equal(0.05, Settle(problem, new Thermostat(21, 24, 0.5)).FlowKgS[0]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Settle_ZonesJoinedByWalls_EachEndsAtItsSetpointOnTheExactModel(int seed)
    {
        var day = RandomBuildings.Make(seed, zones: 8);
        var roomy = day.Building with
        {
            Ahus = [day.Building.Ahus[0] with { MaxFlowKgS = 1e3 }],
            Zones = [.. day.Building.Zones.Select(Oversized)],
        };
        var problem = (day with { Building = roomy }).ProblemAt(24);
        double[] targetsC = [.. problem.Start.TempC.Select((tempC, zone) => tempC + (zone % 2 == 0 ? 0.3 : -0.3))];

        var controls = Settle(problem, [.. targetsC.Select(targetC => new Thermostat(targetC, targetC, 0))]);

        var endC = new Plant(problem).Step(problem.Start, problem.Steps[0], controls).End.TempC;
        Assert.All(endC, (tempC, zone) => Assert.Equal(targetsC[zone], tempC, 0.03));
    }

    private static Zone Oversized(Zone zone) => zone with { MinFlowKgS = 0, MaxFlowKgS = 5 * zone.MaxFlowKgS, MaxReheatKw = 1e3 };

    private static StepControls Settle(Problem problem, params Thermostat[] thermostats)
    {
        var controls = StepControls.Empty(problem.Building);
        ThermostatLoop.Settle(problem, 0, problem.Start, thermostats, controls);
        return controls;
    }
}
