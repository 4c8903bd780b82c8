using HvacCloud.Solver.Baselines.Central;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Baselines.Central;

public class CentralControllerTests
{
    private static readonly OneRoom Room = new();

    public static TheoryData<string> Methods => [ControllerCatalog.Centralized, ControllerCatalog.Sqp];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Propose_SteadyRoomAtAFlatPrice_HoldsTheTopOfTheBandWithTheLeastOutdoorAir(string method)
    {
        var (proposal, _) = Solve(method, Room.Problem());

        Assert.True(proposal.Converged);
        Assert.Equal(3 / (1.012 * 10), proposal.Steps[0].FlowKgS[0], 1e-3);
        Assert.Equal(0.1, proposal.Steps[0].OutdoorAirFraction[0], 1e-3);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Propose_RandomBuilding_BothMethodsAgreeAndBeatTheRules(int seed)
    {
        var problem = RandomBuildings.Make(seed, zones: 3, ahus: 1 + seed % 2, horizon: 6).ProblemAt(10 + 4 * seed);

        var (ipopt, optimum) = Solve(ControllerCatalog.Centralized, problem);
        var (_, sqp) = Solve(ControllerCatalog.Sqp, problem);

        Assert.True(ipopt.Converged);
        Assert.Equal(optimum.Objective(), sqp.Objective(), 0.02 * optimum.Objective() + 1e-3);
        Assert.InRange(optimum.Objective(), 0, 1.002 * new CheckedPlan(problem, RulesController.Plan(problem)).Objective());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Propose_FixedFlowsAnUncontrolledZoneAndAnIdleAhu_PlansAroundThem(string method)
    {
        var building = new Building
        {
            Ahus = [Room.Ahu with { MaxFlowKgS = 0.9 }, Room.Ahu with { Id = "idle" }],
            Zones = [Room.Zone, Room.Zone with { Id = "fixed" }, Room.Zone with { Id = "load", Controlled = false }],
        };
        var step = new StepConditions(
            Room.Site,
            [Room.Loads with { GainKw = 9 }, Room.Loads with { FixedFlowKgS = 0 }, Room.Loads with { FixedFlowKgS = 0.4 }]);

        var (proposal, _) = Solve(method, new Problem(building, new([24, 24, 24], [400, 400, 400]), [step, step, step]));

        Assert.True(proposal.Converged);
        Assert.Equal([0.5, 0, 0.4], proposal.Steps[1].FlowKgS, (wanted, found) => Math.Abs(wanted - found) < 1e-4);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Propose_AhuTooSmallForTheVentilationFloor_GivesAllTheOutdoorAirItHas(string method)
    {
        var room = Room with
        {
            Zone = Room.Zone with { OutdoorAirLsPerPerson = 50, MaxReheatKw = 9 },
            Ahu = Room.Ahu with { MaxFlowKgS = 0.3, MaxOutdoorAirFraction = 0.3 },
            Loads = Room.Loads with { Occupants = 10 },
        };

        var (proposal, _) = Solve(method, room.Problem());

        Assert.True(proposal.Converged);
        Assert.Equal(0.3 * 0.3, proposal.Steps[0].FlowKgS[0] * proposal.Steps[0].OutdoorAirFraction[0], 1e-4);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Propose_NothingLeftToChoose_ReturnsTheFixedControls(string method)
    {
        var room = Room with { Zone = Room.Zone with { Controlled = false }, Loads = Room.Loads with { FixedFlowKgS = 0 } };

        var (proposal, _) = Solve(method, room.Problem());

        Assert.True(proposal.Converged);
        Assert.All(proposal.Steps, step => Assert.Equal(0, step.FlowKgS[0]));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Propose_WarmStart_FindsThePlanOfAColdStart(string method)
    {
        var day = RandomBuildings.Make(seed: 8, zones: 3, horizon: 6);
        var (earlier, plan) = Solve(method, day.ProblemAt(20));
        var problem = day.ProblemAt(22, plan.Outcomes[1].End);

        var (_, warm) = Solve(method, problem, new WarmStart(earlier.Memory, StepsAgo: 2));

        Assert.Equal(Solve(method, problem).Plan.Cost(), warm.Cost(), 0.02 * warm.Cost());
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Propose_DeadlinePassesInMidSolve_StopsWithAPlanNoWorseThanTheRules(string method)
    {
        var problem = RandomBuildings.Make(seed: 2, zones: 60, horizon: 24).ProblemAt(12);
        using var deadline = new CancellationTokenSource(TimeSpan.FromMilliseconds(300));

        var proposal = Create(method).Propose(problem, null, ZoneThreads.One, deadline.Token);

        Assert.False(proposal.Converged);
        var rules = new CheckedPlan(problem, RulesController.Plan(problem));
        Assert.InRange(new CheckedPlan(problem, proposal.Steps).Objective(), 0, 1.01 * rules.Objective());
    }

    [Fact]
    public void Propose_FarTooManyZonesForSqp_RefusesBeforeItAllocates()
    {
        var problem = RandomBuildings.Make(seed: 1, zones: 400).ProblemAt(0);

        Assert.Throws<ControllerUnavailableException>(() => Solve(ControllerCatalog.Sqp, problem));
    }

    [Fact]
    public void Load_NoLibraryThere_NamesWhatToInstall()
    {
        using var folder = new TempFolder();

        var exception = Assert.Throws<ControllerUnavailableException>(() => IpoptLibrary.Load(folder["libipopt.so"]));

        Assert.Contains("coinor-libipopt1v5", exception.Message, StringComparison.Ordinal);
        Assert.Contains("HVAC_IPOPT", exception.Message, StringComparison.Ordinal);
    }

    private static IController Create(string method) =>
        method == ControllerCatalog.Centralized ? Oracles.Centralized() : ControllerCatalog.Create(new(method));

    private static (Proposal Proposal, CheckedPlan Plan) Solve(string method, Problem problem, WarmStart warmStart = null)
    {
        var proposal = Create(method).Propose(problem, warmStart, ZoneThreads.One, TestContext.Current.CancellationToken);
        return (proposal, new CheckedPlan(problem, proposal.Steps));
    }
}
