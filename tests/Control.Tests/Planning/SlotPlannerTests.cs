using System.Text.Json;
using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Tests.Planning;

public sealed class SlotPlannerTests
{
    private readonly Rig rig = Rig.Steady().ReadAll(0);

    [Theory]
    [InlineData(0.25, true, PlanStatus.Solved)]
    [InlineData(0, true, PlanStatus.Limited)]
    [InlineData(0.25, false, PlanStatus.Stopped)]
    internal async Task PlanAsync_AnyProposal_HasAnHonestStatus(double flowKgS, bool converged, PlanStatus status)
    {
        var plan = await rig.PlanAsync(
            0, new Scripted((problem, _) => Scripted.Constant(problem, flowKgS) with
            {
                Outcome = Proposal.OutcomeOf(finished: true, converged),
            }));

        Assert.Equal((status, status == PlanStatus.Limited), (plan.Status, plan.Violations.Count > 0));
        Assert.Equal(plan.Steps.Sum(step => step.PowerKw) * 0.5 * 0.2, plan.Cost, 1e-9);
        Assert.Equal(Rig.HalfHours(0, 1.5).Select(Rig.At), plan.Steps.Select(step => step.Time));
    }

    [Theory]
    [InlineData("throws")]
    [InlineData("nan")]
    [InlineData("short")]
    public async Task PlanAsync_BrokenController_GivesAFailedPlan(string fault)
    {
        var plan = await rig.PlanAsync(0, new Scripted((problem, _) => fault switch
        {
            "nan" => Scripted.Constant(problem, double.NaN),
            "short" => Scripted.Constant(problem, 0.2) with { Steps = [] },
            _ => throw new InvalidOperationException(new string('x', 100_000)),
        }));

        Assert.Equal((PlanStatus.Failed, WarningCodes.ControllerFailed), (plan.Status, plan.Warnings[0].Code));
        Assert.InRange(plan.Warnings[0].Message.Length, 10, 600);
        Assert.Empty(plan.Steps);
    }

    [Fact]
    public Task PlanAsync_ControllerThatThisMachineLacks_IsNotAFailedPlan() => Assert.ThrowsAsync<ControllerUnavailableException>(
        () => rig.PlanAsync(0, new Scripted((_, _) => throw new ControllerUnavailableException("Install it."))));

    [Fact]
    public async Task PlanAsync_Deadline_ReachesTheController()
    {
        rig.WithControl(control => control with { DeadlineSeconds = 0.01 });

        var plan = await rig.PlanAsync(0, new Scripted((problem, deadline) =>
            Scripted.Constant(problem, 0.25) with
            {
                Outcome = Proposal.OutcomeOf(!deadline.WaitHandle.WaitOne(TimeSpan.FromMinutes(1)), true),
            }));

        Assert.Equal(PlanStatus.Stopped, plan.Status);
    }

    [Fact]
    public async Task PlanAsync_ProposalPastTheLimits_IsBroughtInside()
    {
        var step = (await rig.PlanAsync(0, Scripted.Holding(flowKgS: 9, outdoorAirFraction: 2, reheatKw: 5))).Steps[0];

        Assert.Equal(2.4, step.Ahus[0].FlowKgS, 1e-12);
        Assert.Equal(1, step.Ahus[0].OutdoorAirFraction);
        Assert.All(step.Zones, zone => Assert.Equal(0, zone.ReheatKw));
    }

    [Fact]
    public async Task PlanAsync_NoOutdoorTemperature_FailsAndSaysWhy() =>
        Assert.Equal(WarningCodes.NoOutdoorTemperature, (await new Rig().ReadAll(0).PlanAsync()).Warnings[0].Code);

    [Theory]
    [InlineData("limits", 1, true)]
    [InlineData("nothing", 3, true)]
    [InlineData("nothing", 4, false)]
    [InlineData("nothing", 0, false)]
    [InlineData("controller", 1, false)]
    [InlineData("horizon", 1, false)]
    [InlineData("zones", 1, false)]
    [InlineData("ahus", 1, false)]
    [InlineData("version", 1, false)]
    public async Task Prepare_AfterAChange_WarmStartsOnlyWhatStillMatches(string change, int stepsLater, bool warm)
    {
        var carryover = (await rig.SolveAsync(0, controller: Scripted.Holding(0.25))).Carryover;
        _ = change switch
        {
            "limits" => rig.WithZone("a", zone => zone with { MaxFlowKgS = 0.5 }),
            "controller" => rig.WithControl(control => control with { Controller = ControllerCatalog.Tldm }),
            "horizon" => rig.WithModel(model => model with { HorizonSteps = 5 }),
            "zones" => rig.WithModel(model => model with { Zones = [.. model.Zones.Reverse()] }),
            "ahus" => rig.WithModel(model => model with { Ahus = [model.Ahus[0], model.Ahus[0] with { Id = "second" }] }),
            _ => rig,
        };

        var hours = stepsLater / 2.0;
        var request = rig.ReadAll(hours).Prepare(hours, change == "version" ? carryover with { Version = 0 } : carryover).Request;

        Assert.Equal(warm ? stepsLater : null, request.WarmStart?.StepsAgo);
    }

    [Fact]
    public async Task Prepare_AfterAFailedPlan_WarmStartsFromTheLastGoodOne()
    {
        var good = await rig.SolveAsync(0, controller: Scripted.Holding(0.25));
        var failed = await rig.SolveAsync(0.5, good.Carryover, Scripted.Holding(double.NaN));

        Assert.Equal(2, rig.Prepare(1, failed.Carryover).Request.WarmStart.StepsAgo);
    }

    [Fact]
    public async Task Finish_FromFrozenInputs_GivesTheSamePlanAndCarryover()
    {
        var previous = ThroughJson((await rig.SolveAsync(0, controller: Scripted.Holding(0.25))).Carryover);
        rig.ReadAll(0.5, 24.2, flowKgS: 0.25).Read(0.5, "b", double.NaN, 0)
            .Overrides.Add(new Override("c", 0, 20, null, Rig.At(1)));
        var prepared = rig.Prepare(0.5, previous);
        var proposal = Scripted.Constant(prepared.Request.ToProblem(), 0.3);

        Assert.Equal(
            Json(SlotPlanner.Finish(prepared, proposal, Rig.Noon, 1)),
            Json(SlotPlanner.Finish(ThroughJson(prepared), ThroughJson(proposal), Rig.Noon, 1)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Prepare_OnlyTheRowsOfItsWindow_GivesTheSameInputs(bool carried)
    {
        var history = new Rig();
        foreach (var hours in Rig.HalfHours(-80, 0))
        {
            history.ReadAll(hours, 23 + Math.Sin(hours), 600 + 50 * Math.Cos(hours), 0.25).ReadAhu(hours, 0.5);
            history.Site(hours * 1.5 + 30, 25 + hours / 10, 0.1).Load(hours - 3, "a", 5, 2 + Math.Sin(hours));
        }

        var previous = carried ? history.Prepare(-1).Carryover : null;
        var (window, all) = (RowWindow.For(history.Config, learned: null, Rig.Noon, previous), history.Tables);
        Row[] Forecasts(IEnumerable<Row> rows) => Between(rows, window.ForecastsFrom, window.ForecastsTo);
        Row[] Readings(IEnumerable<Row> rows) => Between(rows, window.ReadingsFrom, window.ReadingsTo);
        var some = new BuildingTables(Forecasts(all.Site), Forecasts(all.Zones), Readings(all.Measurements), Readings(all.Ahus));

        var request = history.Request(0, previous);
        Assert.Equal(Json(SlotPlanner.Prepare(request)),
            Json(SlotPlanner.Prepare(request with { Data = BuildingData.Index(history.Config, some) })));
    }

    [Theory]
    [InlineData(ControllerCatalog.Tldm)]
    [InlineData(ControllerCatalog.Joint)]
    public async Task PlanAsync_OverridesAndAnUncontrolledZone_AreWorkedAround(string controller)
    {
        rig.WithControl(control => control with { Controller = controller })
            .WithZone("c", zone => zone with { Controlled = false });
        rig.Read(0, "c", 30, 1500, flowKgS: 0.05);
        rig.Overrides.AddRange(
            [new("a", 0, null, null, Rig.At(0.75)), new("b", null, null, 22.5, Rig.At(9)), new("c", 1, null, null, Rig.At(9))]);

        var plan = await rig.PlanAsync();

        Assert.Equal([true, true, false], plan.Steps.Take(3).Select(step => step.Zones[0].FlowKgS == 0));
        Assert.All(plan.Steps, step => Assert.InRange(step.Zones[1].EndTempC, 21, 22.6));
        Assert.All(plan.Steps, step => Assert.Equal(0.05, step.Zones[2].FlowKgS));
        Assert.Equal(("a", Causes.Override), (plan.Violations[0].Zone, plan.Violations[0].Cause));
        Assert.DoesNotContain(plan.Violations, violation => violation.Zone == "c");
    }

    [Fact]
    public void Prepare_FlowsThatCannotBeHad_AreNamed()
    {
        rig.WithZone("c", zone => zone with { Controlled = false }).Overrides.Add(new("a", 5, null, null, Rig.At(1)));

        Assert.Equal(
            [(WarningCodes.OverrideLimited, "a"), (WarningCodes.FlowMissing, "c")],
            rig.Prepare().Warnings.Select(warning => (warning.Code, warning.Zone)));
    }

    [Fact]
    public async Task PlanAsync_WallBetweenTwoAhus_CarriesHeatAndEachAhuHasItsOwnAir()
    {
        rig.WithModel(model => model with { Ahus = [model.Ahus[0], model.Ahus[0] with { Id = "small", MaxFlowKgS = 0.1 }] })
            .WithZone("c", zone => zone with { Ahu = 1 }).Read(0, "c", 32, 600)
            .WithModel(model => model with { Walls = [new Wall(1, 2, ResistanceKPerKw: 5)] });

        var step = (await rig.PlanAsync(0, Scripted.Holding(0.25))).Steps[0];

        Assert.Equal([("ahu", 0.5), ("small", 0.1)], step.Ahus.Select(ahu => (ahu.Id, Math.Round(ahu.FlowKgS, 9))));
        Assert.InRange(step.Zones[1].EndTempC - step.Zones[0].EndTempC, 0.5, 0.8);
    }

    private static Row[] Between(IEnumerable<Row> rows, Instant from, Instant to) =>
        [.. rows.Where(row => row.Time >= from && row.Time <= to)];

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, ProductJson.Compact);

    private static T ThroughJson<T>(T value) => JsonSerializer.Deserialize<T>(Json(value), ProductJson.Compact);
}
