using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm;

namespace HvacCloud.Solver.Tests.Tldm;

public sealed class TldmControllerTests
{
    private static readonly ControllerSettings Settings = new(ControllerCatalog.Tldm);

    [Fact]
    public void Propose_EmptyRoomsAtOnePrice_RemovesJustTheirGainsWithTheDamperShut()
    {
        var first = new Rooms { OutdoorC = 31 }.PlanBy(Settings).Controls[0];

        Assert.All(first.FlowKgS, flow => Assert.Equal((2 + 5 / 50.0) / Air.SpecificHeatKjPerKgK / 11, flow, 1e-3));
        Assert.Equal(0.1, first.OutdoorAirFraction[0], 1e-9);
    }

    [Fact]
    public void Propose_PriceAboutToTriple_CoolsToTheBottomOfTheBandJustBefore()
    {
        var plan = new Rooms { Price = step => step < 4 ? 0.1 : 0.3 }.PlanBy(Settings);

        Assert.Equal(Rooms.BottomC, plan.Outcomes[3].End.TempC[0], 0.1);
        Assert.Equal(Rooms.TopC, plan.Outcomes[0].End.TempC[0], 0.1);
    }

    [Theory]
    [InlineData(18, 1)]
    [InlineData(4, 0.5)]
    public void Propose_CoolWeather_OpensTheDamperUntilTheCoilIsIdle(double outdoorC, double expected) =>
        Assert.Equal(expected, new Rooms { OutdoorC = outdoorC }.PlanBy(Settings).Controls[0].OutdoorAirFraction[0], 0.02);

    [Fact]
    public void Propose_CrowdedRoomsAtTheirLimit_HoldsBothAndBringsInNoMoreAirThanPeopleNeed()
    {
        var plan = new Rooms { Occupants = [9, 9, 9], StartPpm = Rooms.LimitPpm, OutdoorC = 33 }.PlanBy(Settings);

        var neededKgS = 27 * plan.Problem.Building.Co2PpmKgPerPersonSecond / (Rooms.LimitPpm - Rooms.OutdoorPpm);
        Assert.Equal(neededKgS, plan.Controls.Average(step => step.OutdoorAirFraction[0] * step.FlowKgS.Sum()), 0.02 * neededKgS);
        Assert.All(Rooms.Misses(plan), miss => Assert.True(miss is { TempK: < 0.02, Co2Ppm: < 2 }, $"{miss}"));
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(5, false)]
    public void Propose_MorePeopleThanHeat_KeepsTheBandAndMissesCo2UnlessItCanReheat(double reheatKw, bool missesCo2)
    {
        var plan = new Rooms { Occupants = [25, 25], StartPpm = 750, OutdoorC = 30, ReheatKw = reheatKw }.PlanBy(Settings);

        Assert.InRange(Rooms.Misses(plan).Max(miss => miss.TempK), 0, 0.02);
        Assert.Equal(missesCo2, Rooms.Misses(plan).Max(miss => miss.Co2Ppm) > 10);
        Assert.True(!missesCo2 || plan.Controls[3].OutdoorAirFraction[0] == 1);
    }

    [Fact]
    public void Propose_VentilationFloor_HoldsItInEveryStep() => Assert.All(
        Rooms.Misses(new Rooms { Occupants = [1, 4, 9], LsPerPerson = 15, OutdoorC = 33 }.PlanBy(Settings)),
        miss => Assert.True(miss is { VentilationLs: < 0.1, TempK: < 0.02 }, $"{miss}"));

    [Fact]
    public void Propose_AhuTooSmall_RunsItFull() => Assert.All(
        new Rooms { CapacityKgS = 0.3 }.PlanBy(Settings).Controls, step => Assert.Equal(0.3, step.FlowKgS.Sum(), 0.01));

    [Fact]
    public void Propose_PricesInAnotherCurrency_GivesTheSameFlows()
    {
        var rooms = new Rooms { Occupants = [4, 9], StartPpm = 700, Price = step => 0.1 + 0.02 * step };

        var (dollars, yen) = (rooms.PlanBy(Settings), (rooms with { Price = step => 128 * rooms.Price(step) }).PlanBy(Settings));

        Assert.Equal(dollars.Controls[0].FlowKgS, yen.Controls[0].FlowKgS);
    }

    [Fact]
    public void Propose_FromTheLastPlan_TakesFewerRounds()
    {
        int cold = 0, warm = 0;
        for (var seed = 0; seed < 8; seed++)
        {
            var day = RandomBuildings.Make(seed);
            var last = Rooms.Propose(Settings, day.ProblemAt(24));
            var next = day.ProblemAt(25, new CheckedPlan(day.ProblemAt(24), last.Steps).Outcomes[0].End);
            cold += Rooms.Propose(Settings, next).Rounds;
            warm += Rooms.Propose(Settings, next, new WarmStart(last.Memory, 1)).Rounds;
        }

        Assert.InRange(warm, 1, cold - 1);
    }

    [Fact]
    public void Propose_MemoryOfAnotherShape_StartsCold()
    {
        var problem = RandomBuildings.Make(1).ProblemAt(20);

        Assert.Equal(Rooms.Propose(Settings, problem).Memory, Rooms.Propose(Settings, problem, new([1, 2, 3], 1)).Memory);
    }

    [Fact]
    public void RunRound_OfEitherLevel_AllocatesNothing()
    {
        var problem = new Rooms { Occupants = [14, 14, 2], StartPpm = 790, CapacityKgS = 0.7 }.ToProblem();
        var workspace = new TldmController(AdalStep.Sharing).CreateWorkspace(problem);
        workspace.Start(null);
        var executor = new ThreadExecutor(workspace, ZoneThreads.One, CancellationToken.None);

        foreach (var stage in new[] { TldmController.UpperLevel, TldmController.LowerLevel })
        {
            Assert.Equal(StageStatus.NeedsRound, workspace.Begin(stage));
            executor.RunRound();
            var before = GC.GetAllocatedBytesForCurrentThread();
            executor.RunRound();
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }
    }
}
