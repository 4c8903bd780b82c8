using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm;

namespace HvacCloud.Solver.Tests.Tldm;

public sealed class LowerLevelTests
{
    [Fact]
    public void Begin_Co2Holds_NeedsNoRound() =>
        Assert.Equal(0, Solve(new Rooms { Occupants = [1, 1] }, AdalStep.Sharing).Rounds);

    [Fact]
    public void Coordinate_RoomsAtTheirLimitOnOutdoorAir_FindsTheSteadyFlowInOneRound()
    {
        var rooms = new Rooms { Occupants = [10, 20], StartPpm = Rooms.LimitPpm };

        var (level, rounds) = Solve(rooms, AdalStep.Sharing);

        var perPersonKgS = rooms.ToProblem().Building.Co2PpmKgPerPersonSecond / (Rooms.LimitPpm - Rooms.OutdoorPpm);
        Assert.Equal([10 * perPersonKgS, 20 * perPersonKgS], level.FlowKgS.Column(0), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(1, rounds);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Coordinate_CapacityBinds_ThePapersStepAndTheSharingFormAgree(int seed)
    {
        var random = new Random(seed);
        double[] occupants = [.. Enumerable.Range(0, 3 + seed).Select(_ => random.Next(12, 24))];
        var rooms = new Rooms { Occupants = occupants, StartPpm = 650, CapacityKgS = 0.011 * occupants.Sum() };

        var sharing = Solve(rooms, AdalStep.Sharing, atLeast: 100);
        var paper = Solve(rooms, AdalStep.Paper, atLeast: 100 * (occupants.Length + 1));

        Assert.True(sharing.Level.CapacityBinds);
        Assert.Equal(rooms.CapacityKgS, Enumerable.Range(0, 10).Max(step => sharing.Level.FlowKgS.Column(step).Sum()), 2e-3);
        Assert.Equal(sharing.Level.FlowKgS.All.ToArray(), paper.Level.FlowKgS.All.ToArray(), (a, b) => Math.Abs(a - b) < 2e-3);
        Assert.InRange(sharing.Rounds, 2, paper.Rounds - 1);
    }

    [Theory]
    [InlineData(true, 1e-9)]
    [InlineData(false, 10)]
    public void Advance_AnyFlows_FollowsTheExactModel(bool forwardEuler, double tolerancePpm)
    {
        var day = RandomBuildings.Make(3, zones: 6);
        var dynamics = forwardEuler ? Dynamics.ForwardEuler : Dynamics.Continuous;
        var problem = (day with { Building = day.Building with { Dynamics = dynamics } }).ProblemAt(22);
        var (flowKgS, endPpm) = (Grid.ByZone(problem), new double[6]);
        flowKgS.SetColumn(0, [.. problem.Building.Zones.Select((zone, i) => zone.MaxFlowKgS * i / 10)]);

        var supplyPpm = SupplyAir.Advance(problem, 0, 0, 0.3, flowKgS, problem.Start.Co2Ppm, endPpm);

        var exact = new Plant(problem).Step(problem.Start, problem.Steps[0], new(flowKgS.Column(0), new double[6], [0.3]));
        Assert.Equal(exact.Ahus[0].SupplyCo2Ppm, supplyPpm, tolerancePpm);
        Assert.Equal(exact.End.Co2Ppm, endPpm, (a, b) => Math.Abs(a - b) < tolerancePpm);
    }

    /// <summary>Runs the level on pure outdoor air, above shut boxes.</summary>
    /// <returns>With the round in which it first said that it had converged.</returns>
    private static (LowerLevel Level, int Rounds) Solve(Rooms rooms, AdalStep adalStep, int atLeast = 0)
    {
        var problem = rooms.ToProblem();
        var dampers = new Dampers(problem);
        dampers.Raise.All.Fill(1);
        var level = new LowerLevel(problem, adalStep, dampers);
        if (level.Begin([.. problem.Steps.Select(_ => StepControls.Empty(problem.Building))]))
            return (level, 0);

        var zones = new Co2Zone(problem, level, new ZoneQp(problem.Horizon));
        int? converged = null;
        for (var round = 1; round <= atLeast || (converged is null && round <= level.MostRounds); round++)
        {
            for (var zone = 0; zone < problem.ZoneCount; zone++)
                zones.Solve(zone);
            if (level.Coordinate())
                converged ??= round;
        }

        return (level, Assert.NotNull(converged));
    }
}
