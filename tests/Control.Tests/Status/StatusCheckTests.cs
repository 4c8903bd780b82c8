using HvacCloud.Control.Planning;
using HvacCloud.Control.Status;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;

namespace HvacCloud.Control.Tests.Status;

public sealed class StatusCheckTests
{
    private static readonly StatusFacts Well = new(
        Rig.At(-100), Rig.Noon, Rig.Noon, Rig.At(24), new(Rig.Noon, Rig.Noon, null, []));

    [Fact]
    public void Of_AllIsWell_HasNoFaults() => AssertStatus(Well, Health.Ok);

    [Fact]
    public void Of_NoMeasurementForTooLong_IsDown() =>
        AssertStatus(
            Well with { LastMeasurement = Rig.At(-3) }, Health.Down, new Fault(FaultCodes.GatewaySilent, null, Rig.At(-3)));

    [Fact]
    public void Of_ForecastEndingInsideTheHorizon_IsDegraded() => AssertStatus(
        Well with { ForecastUntil = Rig.At(4) }, Health.Degraded, new Fault(FaultCodes.ForecastRunningOut, null, Rig.At(-1)));

    [Fact]
    public void Of_NoPoll_IsAFaultOnlyWhenLive()
    {
        var facts = Well with { LastPoll = Rig.At(-2) };

        AssertStatus(facts, Health.Down, new Fault(FaultCodes.GatewayNotPolling, null, Rig.At(-2)));
        Assert.Equal(Health.Ok, Judge(facts, ControlMode.Shadow).Health);
    }

    [Fact]
    public void Of_PlansHaveStopped_IsDownUnlessSwitchedOff()
    {
        var facts = Well with { Plans = new(Rig.At(-2), Rig.At(-2), null, []) };

        AssertStatus(
            facts, Health.Down, new(FaultCodes.Released, null, Rig.At(-0.5)), new(FaultCodes.PlanOverdue, null, Rig.At(-1.5)));
        Assert.Equal(Health.Down, Judge(facts, ControlMode.Shadow).Health);
        Assert.Equal(Health.Ok, Judge(facts, ControlMode.Off).Health);
    }

    [Fact]
    public void Of_LiveWithoutAFirstPlan_IsReleased()
    {
        var facts = Well with { Created = Rig.Noon, Plans = null };

        AssertStatus(facts, Health.Down, new Fault(FaultCodes.Released, null, Rig.Noon));
        Assert.Equal(Health.Ok, Judge(facts, ControlMode.Shadow).Health);
    }

    [Fact]
    public void Of_SeveralFaults_PutsTheCriticalFirstAndSumsItUp()
    {
        Fault[] found = [new("co2-frozen", "a", Rig.At(-5)), new(FaultCodes.FanOff, null, Rig.Noon) { Ahu = "roof" }];

        var status = Judge(Well with { Plans = Well.Plans with { Faults = found, StoppedSince = Rig.At(-1) } }, ControlMode.Live);

        Assert.Equal(Health.Degraded, status.Health);
        Assert.Equal(["fan-off", "plan-stopped", "co2-frozen"], status.Faults.Select(fault => fault.Code));
        Assert.Equal("roof: The fan is off while it should run.", status.Summary);
        Assert.Equal(3, status.Faults.Select(fault => fault.Advice).Distinct().Count());
    }

    [Fact]
    public async Task Of_FailedPlansAndASensorFault_ShowSinceWhenAndThenClear()
    {
        var rig = Rig.Steady();
        Carryover carryover = null;
        async Task<BuildingStatus> AfterSlotAsync(double hours, double tempC, double flowKgS)
        {
            rig.ReadAll(hours, 24 + hours / 10).Read(hours, "b", tempC, 600);
            carryover = (await rig.SolveAsync(hours, carryover, Scripted.Holding(flowKgS))).Carryover;
            return Judge(Well with { LastMeasurement = Rig.At(hours), Plans = carryover.Health }, ControlMode.Shadow, hours);
        }

        Assert.Equal(Health.Ok, (await AfterSlotAsync(0, 24, 0.25)).Health);
        Assert.Equal(Health.Degraded, (await AfterSlotAsync(0.5, 24.1, double.NaN)).Health);
        Assert.Equal(Health.Degraded, (await AfterSlotAsync(1, -250, double.NaN)).Health);
        var worst = await AfterSlotAsync(1.5, -250, double.NaN);
        Assert.Equal(Health.Down, worst.Health);
        Assert.Equal(
            [(FaultCodes.PlanFailed, null, Rig.At(0.5)), ("temp-out-of-range", "b", Rig.At(1))],
            worst.Faults.Select(fault => (fault.Code, fault.Zone, fault.Since)));
        Assert.True(await AfterSlotAsync(2, 24.2, 0.25) is { Health: Health.Ok, Faults: [] });
    }

    private static BuildingStatus Judge(StatusFacts facts, ControlMode mode, double hours = 0) =>
        StatusCheck.Of(new ControlSettings { Mode = mode }, new Rig().Config.Step, horizonSteps: 10, facts, Rig.At(hours + 0.1));

    private static void AssertStatus(StatusFacts facts, Health health, params Fault[] faults)
    {
        var status = Judge(facts, ControlMode.Live);

        Assert.Equal(health, status.Health);
        Assert.Equal(faults.Select(FaultCodes.Explain), status.Faults);
    }
}
