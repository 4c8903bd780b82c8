using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Joint;

/// <summary><c>joint</c> with mass, moisture, a planned supply, fans that stop, curves, gas and demand charges.</summary>
public sealed class DetailedBuildingTests
{
    private static readonly JointController Joint = new();

    /// <summary>One plan at a time, since a fan that is rounded the other way makes two closed loops part for good.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Propose_AWorkingMorning_IsWithinOnePercentOfIpopt(int seed)
    {
        var problem = RandomBuildings.MakeDetailed(seed, zones: 2 * seed, ahus: seed, horizon: 10).ProblemAt(19);

        var joint = Propose(problem);
        var ipopt = Oracles.Centralized().Propose(problem, null, ZoneThreads.One, CancellationToken.None);

        Assert.Equal((SolverOutcome.Solved, SolverOutcome.Solved), (joint.Outcome, ipopt.Outcome));
        var optimum = new CheckedPlan(problem, ipopt.Steps).Objective();
        Assert.Equal(optimum, new CheckedPlan(problem, joint.Steps).Objective(), 0.01 * optimum);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Propose_ADayAhead_KeepsEveryLimitOfTheMachine(int seed)
    {
        var problem = RandomBuildings.MakeDetailed(seed, zones: 4, ahus: 2).ProblemAt(0);

        var steps = Propose(problem).Steps;

        foreach (var (index, ahu) in problem.Building.Ahus.Index())
        {
            Assert.All(steps, (controls, step) =>
            {
                var flowKgS = problem.Topology.Sum(index, controls.FlowKgS);
                var isOccupied =
                    problem.Topology.ZonesOf(index).ToArray().Any(zone => problem.Steps[step].Zones[zone].Occupants > 0);
                Assert.True(controls.Runs(index) || !isOccupied);
                var (leastKgS, mostKgS) = controls.Runs(index) ? (ahu.MinFlowKgS - 1e-6, ahu.MaxFlowKgS + 1e-6) : (0, 0);
                Assert.InRange(flowKgS, leastKgS, mostKgS);
                Assert.InRange(controls.SupplyTempC[index], ahu.SupplyTempC, ahu.MaxSupplyTempC.Value);
            });
            var runs = string.Concat(steps.Select(controls => controls.Runs(index) ? '1' : '0'));
            Assert.DoesNotContain("010", runs, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Propose_TheZonesInReverse_GivesTheSamePlan()
    {
        var day = RandomBuildings.MakeDetailed(seed: 1, zones: 7, ahus: 2, horizon: 12);
        var reversed = day with
        {
            Building = day.Building with
            {
                Zones = [.. day.Building.Zones.Reverse()],
                Walls = [.. day.Building.Walls.Select(wall => wall with { ZoneA = 6 - wall.ZoneA, ZoneB = 6 - wall.ZoneB })],
            },
            Start = new([.. Enumerable.Reverse(day.Start.TempC)], [.. Enumerable.Reverse(day.Start.Co2Ppm)]),
            Steps = [.. day.Steps.Select(step => step with { Zones = [.. Enumerable.Reverse(step.Zones)] })],
        };

        var (one, other) = (Propose(day.ProblemAt(10)), Propose(reversed.ProblemAt(10)));

        Assert.Equal(
            one.Steps.SelectMany(step => step.FlowKgS), other.Steps.SelectMany(step => Enumerable.Reverse(step.FlowKgS)),
            (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Fact]
    public async Task Propose_OnThreadsOrAsMessages_GivesTheSameBits()
    {
        var day = RandomBuildings.MakeDetailed(seed: 1, zones: 70, ahus: 3, horizon: 6);
        var (problem, warmStart) = (day.ProblemAt(11), new WarmStart(Propose(day.ProblemAt(10)).Memory, StepsAgo: 1));
        using var two = new ZoneThreads(2);

        var alone = Joint.Propose(problem, warmStart, ZoneThreads.One, CancellationToken.None);
        var threaded = Joint.Propose(problem, warmStart, two, CancellationToken.None);
        var messaged = await new MessageExecutor(Joint, problem, zonesPerTask: 30).ProposeAsync(warmStart);

        Assert.All([threaded, messaged], other =>
        {
            Assert.Equal(alone.Memory, other.Memory);
            Assert.Equal(alone.Steps.SelectMany(step => step.FlowKgS), other.Steps.SelectMany(step => step.FlowKgS));
        });
    }

    [Fact]
    public void Rollout_RoomsThatStartDamp_DryOutAtTheCoilsCost()
    {
        var day = RandomBuildings.MakeDetailed(seed: 1, zones: 3, horizon: 12);
        var humid = day with
        {
            Steps = [.. day.Steps.Select(step => step with { Site = step.Site with { OutdoorTempC = 29, OutdoorRhPct = 70 } })],
            Start = day.Start with { MoistureKjPerKg = [30, 30, 30] },
        };
        var dry = humid with { Start = day.Start };
        var steps = Propose(dry.ProblemAt(20)).Steps;

        var (fromDamp, fromDry) = (new CheckedPlan(humid.ProblemAt(20), steps), new CheckedPlan(dry.ProblemAt(20), steps));

        Assert.True(fromDamp.Cost() > fromDry.Cost());
        Assert.All(fromDamp.Outcomes[^1].End.MoistureKjPerKg, (damp, zone) =>
            Assert.InRange(damp, fromDry.Outcomes[^1].End.MoistureKjPerKg[zone], 30));
    }

    private static Proposal Propose(Problem problem) => Joint.Propose(problem, null, ZoneThreads.One, CancellationToken.None);
}
