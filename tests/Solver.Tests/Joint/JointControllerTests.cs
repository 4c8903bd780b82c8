using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tests.Baselines;

namespace HvacCloud.Solver.Tests.Joint;

public sealed class JointControllerTests
{
    private static readonly JointController Joint = new();

    public static TheoryData<int> Seeds { get; } = [.. Enumerable.Range(1, 4)];

    public static TheoryData<string> Hardships { get; } = [.. HardProblems.Names];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Propose_ADayInARandomBuilding_CostsAndMissesNoMoreThanIpopt(int seed)
    {
        var day = RandomBuildings.Make(seed, zones: 3 + seed % 2, ahus: seed % 4 == 0 ? 2 : 1);

        var (ipopt, _) = day.Run(Oracles.Centralized());
        var (joint, meanRounds) = day.Run(Joint);

        Assert.InRange(joint.Cost, 0, 1.01 * ipopt.Cost);
        Assert.InRange(joint.DiscomfortKh, 0, 1.1 * ipopt.DiscomfortKh + 0.05);
        Assert.InRange(joint.Co2ExcessPpmh, 0, 1.1 * ipopt.Co2ExcessPpmh + 2);
        Assert.InRange(joint.WorstVentilationLs, 0, ipopt.WorstVentilationLs + 1);
        Assert.InRange(meanRounds, 1, 50);
    }

    [Fact]
    public void Propose_SteadyLoadAtOnePrice_HoldsTheTopOfTheBandOnTheLeastOutdoorAir()
    {
        var proposal = Propose(new OneRoom().Problem());

        Assert.All(proposal.Steps, step => Assert.Equal(3 / 10.12, step.FlowKgS[0], 2e-3));
        Assert.All(proposal.Steps, step => Assert.Equal(0.1, step.OutdoorAirFraction[0], 2e-3));
    }

    [Theory]
    [MemberData(nameof(Hardships))]
    public void Propose_ColdStartOnAHardProblem_ConvergesNearIpopt(string name)
    {
        var problem = HardProblems.Make(name);

        var proposal = Propose(problem);

        Assert.True(proposal.Converged);
        var ipopt = Oracles.Centralized().Propose(problem, null, ZoneThreads.One, CancellationToken.None);

        // Where energy is next to free, the objective is all in thousandths of a kelvin: 0.1 is ten of them, for one step.
        var bound = 1.03 * new CheckedPlan(problem, ipopt.Steps).Objective() + 0.1;
        Assert.InRange(new CheckedPlan(problem, proposal.Steps).Objective(), 0, bound);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(70)]
    public async Task Propose_OnThreadsOrAsMessages_GivesTheSameBits(int zonesPerTask)
    {
        var day = RandomBuildings.Make(seed: 3, zones: 70, ahus: 3, horizon: 5);
        var warmStart = new WarmStart(Propose(day.ProblemAt(15)).Memory, StepsAgo: 1);
        var problem = day.ProblemAt(16);
        using var two = new ZoneThreads(2);

        var alone = Propose(problem, warmStart);
        var threaded = Joint.Propose(problem, warmStart, two, CancellationToken.None);
        var messaged = await new MessageExecutor(Joint, problem, zonesPerTask).ProposeAsync(warmStart);

        foreach (var other in new[] { threaded, messaged })
        {
            Assert.Equal(alone.Rounds, other.Rounds);
            Assert.Equal(alone.Memory, other.Memory);
            Assert.Equal(alone.Steps.SelectMany(step => step.FlowKgS), other.Steps.SelectMany(step => step.FlowKgS));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void RunRound_OnThreads_AllocatesNothing(int threadCount)
    {
        var workspace = Joint.CreateWorkspace(RandomBuildings.Make(seed: 1, zones: 70, ahus: 2).ProblemAt(20));
        using var threads = new ZoneThreads(threadCount);
        workspace.Start(null);
        var executor = new ThreadExecutor(workspace, threads, CancellationToken.None);
        var allocated = new long[12];

        for (var round = 0; round < allocated.Length; round++)
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            executor.RunRound();
            allocated[round] = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first iteration starts the threads. The runtime makes a thread's locks when it first has to wait.
        Assert.InRange(allocated[2..].Count(bytes => bytes > 0), 0, 2 * (threadCount - 1));
    }

    [Fact]
    public void Propose_PastTheDeadline_SaysSoAndGivesAWholePlan()
    {
        var problem = RandomBuildings.Make(seed: 2).ProblemAt(20);

        var proposal = Joint.Propose(problem, null, ZoneThreads.One, new CancellationToken(canceled: true));

        Assert.False(proposal.Converged);
        Assert.Equal(problem.Horizon, proposal.Steps.Length);
        Assert.True(double.IsFinite(new CheckedPlan(problem, proposal.Steps).Objective()));
    }

    [Fact]
    public void Propose_MemoryOfAnotherShape_StartsCold()
    {
        var problem = RandomBuildings.Make(seed: 2).ProblemAt(20);

        Assert.Equal(Propose(problem).Memory, Propose(problem, new WarmStart([1, 2, 3], StepsAgo: 1)).Memory);
    }

    private static Proposal Propose(Problem problem, WarmStart warmStart = null) =>
        Joint.Propose(problem, warmStart, ZoneThreads.One, CancellationToken.None);
}
