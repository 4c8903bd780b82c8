using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Tests.Planning;

/// <summary>What an operator expects of <c>joint</c> on an AHU whose fan stops and whose supply temperature moves.</summary>
public sealed class RealAirHandlerTests
{
    private static readonly LoopOptions Joint = new() { Controller = ControllerCatalog.Joint };

    [Fact]
    public async Task PlanAsync_EmptyMildBuilding_StopsTheFan()
    {
        var plan = await Real(Rig.Steady(occupants: 0, gainKw: 0.2, outdoorC: 20)).ReadAll(8, tempC: 22).PlanAsync(8);

        Assert.All(plan.Steps, step => Assert.Equal((false, 0, 0), (step.Ahus[0].FanOn, step.Ahus[0].FlowKgS, step.PowerKw)));
    }

    [Fact]
    public async Task RunAsync_ColdNightAndOpeningTime_WarmsUpInTimeAndKeepsTheCoilFromFreezing()
    {
        var rig = Real(Rig.Steady(occupants: 0, gainKw: 0.2, outdoorC: -12)).ReadAll(0, tempC: 21);

        var (summary, epochs) = await Loops.RunAsync(rig.Data, Joint, epochs: 42);

        Assert.InRange(summary.WorstTempK, 0, 0.05);
        Assert.InRange(epochs.Min(epoch => epoch.Outcome.End.TempC[0]), 14.9, 17);
        Assert.All(epochs.Where(epoch => epoch.Controls.Runs(0)), epoch =>
            Assert.InRange(double.Lerp(epoch.Outcome.Mean.TempC.Min(), -12, epoch.Controls.OutdoorAirFraction[0]), 7, 30));
    }

    [Fact]
    public async Task RunAsync_TheLastHalfHourBeforeClosing_EndsInsideTheOccupiedBand()
    {
        var (_, epochs) = await Loops.RunAsync(Real(Rig.Steady(gainKw: 4)).ReadAll(0, tempC: 25).Data, Joint, epochs: 13);

        Assert.InRange(epochs[11].Outcome.End.TempC[0], 21, 25.01);
        Assert.InRange(epochs[12].Outcome.End.TempC[0], 25.1, 30);
    }

    [Fact]
    public async Task AnswerAsync_PlanThatOnlyDrifts_LeavesTheThermostatsAtTheBandsEdges()
    {
        using var runner = new LocalSolveRunner();
        var service =
            new Cosimulation(Real(Rig.Steady(occupants: 0, gainKw: 0, outdoorC: 10)).ReadAll(8, tempC: 18).Data, runner);

        var setpoints = await service.AnswerAsync(Rig.At(8), TestContext.Current.CancellationToken);

        Assert.All(setpoints.Zones, zone => Assert.Equal((15, 30), (zone.HeatingSetpointC, zone.CoolingSetpointC)));
    }

    [Fact]
    public async Task PlanAsync_FreeCooling_AsksForNoIntakeThatAColderHourWouldHaveToHeat()
    {
        var rig = Real(Rig.Steady(gainKw: 4, outdoorC: 16)).ReadAll(0, tempC: 25);

        var ahu = (await rig.PlanAsync()).Steps[0].Ahus[0];

        Assert.InRange(ahu.OutdoorAirFraction, 0.9, 1);
        Assert.InRange(double.Lerp(25, 16 - 1, ahu.MinOutdoorAirKgS.Value / ahu.FlowKgS), ahu.SupplyTempC.Value, 25);
    }

    [Fact]
    public async Task PlanAsync_NinetySixShortSteps_IsSolved()
    {
        var rig = Rig.Steady().Site(3, 34, price: 0.6).Site(7, 26, price: 0.1).ReadAll(0, tempC: 26)
            .WithModel(model => model with { StepMinutes = 15, HorizonSteps = 96 })
            .WithControl(control => control with { Controller = ControllerCatalog.Joint });

        var plan = await rig.PlanAsync();

        Assert.Equal((PlanStatus.Solved, SolverOutcome.Solved), (plan.Status, plan.Solver.Outcome));
    }

    [Fact]
    public async Task PlanAsync_NothingKnownOfThePeople_KeepsTheFanRunning()
    {
        var rig = Real(new Rig().Site(-1, 20).Site(24, 20)).ReadAll(0, tempC: 22);

        var plan = await rig.With(rig.Config with { Schedule = null }).PlanAsync();

        Assert.All(plan.Steps, step => Assert.True(step.Ahus[0].FanOn));
    }

    [Fact]
    public void Prepare_GasAsTheOnlyNewKey_LooksADayAhead()
    {
        var rig = Rig.Steady().ReadAll(0).WithAhu(ahu => ahu with { HeatingFuel = Fuel.Gas });

        var request = rig.Prepare().Request;

        Assert.Equal(48, request.Steps.Length + request.Context.Outlook.Count);
    }

    private static Rig Real(Rig rig) => rig.WithSchedule()
        .WithAhu(ahu => ahu with { MaxSupplyTempC = 20, MinFlowKgS = 0.3, MinMixedAirC = 7 })
        .WithModel(model => model with { Zones = [.. model.Zones.Select(zone => zone with { MaxReheatKw = 10 })] })
        .WithControl(control => control with { Controller = ControllerCatalog.Joint, Mode = ControlMode.Live });
}
