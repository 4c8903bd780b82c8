using HvacCloud.Control.Planning;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Plans;

namespace HvacCloud.Control.Tests.Planning;

public sealed class CausesTests
{
    [Fact]
    public Task Of_BoxTooSmall_IsTheBox() =>
        AssertCause(Rig.Steady(gainKw: 6).WithZone("a", zone => zone with { MaxFlowKgS = 0.2 }).ReadAll(0), ViolationKind.TooWarm,
            Causes.BoxAtMaximum);

    [Fact]
    public Task Of_AhuTooSmall_IsTheAhu() =>
        AssertCause(Rig.Steady(gainKw: 10).ReadAll(0, 25), ViolationKind.TooWarm, Causes.AhuFull);

    [Fact]
    public Task Of_StartFarOutside_IsTheStartingState() =>
        AssertCause(Rig.Steady().ReadAll(0).Read(0, "a", 35, 600), ViolationKind.TooWarm, Causes.StartingState);

    [Fact]
    public Task Of_ColdRoomWithoutReheat_IsTheBoxAtItsMinimum() =>
        AssertCause(Rig.Steady(0, 0, outdoorC: 0).ReadAll(0, 21), ViolationKind.TooCold, Causes.BoxAtMinimum);

    [Fact]
    public Task Of_ColdRoomWithLittleReheat_IsTheReheat() => AssertCause(
        Rig.Steady(0, 0, outdoorC: 0).WithZone("a", zone => zone with { MaxReheatKw = 1 }).ReadAll(0, 21),
        ViolationKind.TooCold,
        Causes.ReheatAtMaximum,
        Scripted.Holding(0.1, reheatKw: 1));

    [Theory]
    [InlineData(1, Causes.DamperFull)]
    [InlineData(0.3, Causes.TradeOff)]
    public Task Of_Crowd_IsTheDamperOnlyIfItIsFullyOpen(double outdoorAirFraction, string cause) =>
        AssertCause(
            Rig.Steady(occupants: 40).ReadAll(0, 24, 990), ViolationKind.Co2, cause, Scripted.Holding(0.25, outdoorAirFraction));

    [Fact]
    public async Task Of_VentilationFloorMissed_SaysByHowMuchAndWhen()
    {
        var rig = Rig.Steady().WithZone("a", zone => zone with { OutdoorAirLsPerM2 = 2.5 }).ReadAll(0);

        var violation = (await rig.PlanAsync(0, Scripted.Holding(0.24, outdoorAirFraction: 1))).Violations[0];

        Assert.Equal(
            new Violation("a", Rig.Noon, ViolationKind.Ventilation, 50, "L/s", Causes.DamperFull),
            violation with { By = Math.Round(violation.By, 6) });
    }

    private static async Task AssertCause(Rig rig, ViolationKind kind, string cause, Scripted controller = null)
    {
        var first = (await rig.PlanAsync(0, controller)).Violations.First(violation => violation.Zone == "a");

        Assert.Equal((kind, cause), (first.Kind, first.Cause));
        Assert.NotEqual(cause, Causes.Describe(cause));
    }
}
