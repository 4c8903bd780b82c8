using HvacCloud.Control.Gateway;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Tests.Gateway;

public sealed class SetpointGuardTests
{
    private static readonly double[] NoNumbers = [double.NaN, double.PositiveInfinity, double.NegativeInfinity];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Hold_RandomValuesOverridesAndEdits_PassNoLimitAndAreHeldOnlyOnce(int seed)
    {
        var (random, audit, served) = (new Random(seed), new SetpointAudit(), Served.Nothing);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double Any(double low, double high) => random.Next(20) == 0 ? NoNumbers[random.Next(3)] : Between(low, high);
        double? Maybe(double low, double high) => random.Next(2) == 0 ? null : Between(low, high);

        foreach (var hours in Enumerable.Range(0, 1000).Select(poll => poll / 4.0))
        {
            var (outdoorC, now) = (Between(-25, 35), Rig.At(hours));
            var rig = Office().Site(Math.Floor(2 * hours) / 2, outdoorC).WithAhu(ahu => ahu with { MaxSupplyTempC = 35 });
            foreach (var id in Rig.ZoneIds)
            {
                rig.WithZone(id, zone => zone with
                {
                    MinTempC = Between(16, 23),
                    MaxTempC = Between(23, 28),
                    MaxFlowKgS = Between(0.5, 1.5),
                    MaxReheatKw = Between(0, 9),
                });
                rig.Overrides.Add(new(id, null, Maybe(0, 24), Maybe(24, 50), Rig.At(hours + Between(-1, 1))));
            }

            var limits = LimitsInForce.Of(rig.Data, now);
            var guard = new SetpointGuard(limits, rig.Overrides, served, now);
            PlannedZone[] rooms = [.. Rig.ZoneIds.Select(id => new PlannedZone(id, 0, 0, Any(10, 80), 600))];
            var (ahus, zones) = guard.Hold(
                [new("ahu", Any(-1, 2), Any(-1, 9), Any(-20, 70), FanOn: random.Next(3) == 0, Any(-1, 9))],
                [.. Rig.ZoneIds.Select(id => new ZoneSetpoints(
                    id, Any(-1, 2), Any(-5, 50), Any(-9, 80), Any(-9, 80), Any(-1, 2), Any(0, 9000)))],
                rooms);

            var setpoints = new Setpoints(Release: false, null, ControlMode.Live, now, ahus, zones);
            audit.Check(setpoints, rig.Config, rig.Overrides, now, outdoorC);
            var again = guard.Hold(ahus, zones, rooms);
            AssertSame((ahus, zones), again);
            served = served.Then(setpoints, limits);
        }
    }

    [Theory]
    [InlineData(ControllerCatalog.Joint, -15)]
    [InlineData(ControllerCatalog.Joint, 32)]
    [InlineData(ControllerCatalog.Rules, -15)]
    public async Task Hold_PlansThatStartTheFanAndLeaveSetback_AreNotAltered(string controller, double outdoorC)
    {
        var rig = Office().WithControl(control => control with { Controller = controller });
        rig.Site(-24, outdoorC, 0.2).Site(0, outdoorC, 0.2).Site(24, outdoorC, 0.2).ReadAll(-9, 21, 450);
        var (_, epochs) = await Loops.RunAsync(rig.Data, new(), epochs: 14);

        var (served, told) = (Served.Nothing, new List<Setpoints>());
        foreach (var plan in epochs.Select(epoch => epoch.Plan))
        {
            var limits = LimitsInForce.Of(rig.Data, plan.Slot);
            told.Add(SetpointMaker.Make(limits, [plan], [], plan.Slot, served));
            AssertSame(StepSetpoints.Of(limits, plan.Steps[0], [], plan.Slot), (told[^1].Ahus, told[^1].Zones));
            served = served.Then(told[^1], limits);
        }

        Assert.Equal((30, 25), (told[0].Zones[0].CoolingSetpointC, told[^1].Zones[0].CoolingSetpointC));
        Assert.Equal((false, true), (told[0].Ahus[0].FanOn, told[^1].Ahus[0].FanOn));
    }

    [Fact]
    public async Task Make_FrostThatThePlanDidNotExpect_ClosesTheDamperToTheFreezeLimit()
    {
        var rig = Office().Site(0, 15, 0.2).ReadAll(0, 22);
        var plan = await rig.PlanAsync(0, Scripted.Holding(0.3, outdoorAirFraction: 1));

        rig.Site(0, -20);

        var ahu = SetpointMaker.Make(LimitsInForce.Of(rig.Data, Rig.Noon), [plan], [], Rig.Noon).Ahus[0];
        Assert.Equal(7, double.Lerp(plan.Steps[0].Zones[0].EndTempC, -20, ahu.OutdoorAirFraction), 1e-6);
        Assert.InRange(ahu.MinOutdoorAirKgS, 0.1 * ahu.FlowKgS, ahu.OutdoorAirFraction * ahu.FlowKgS);
    }

    private static Rig Office()
    {
        var rig = new Rig().WithSchedule().WithControl(control => control with { Mode = ControlMode.Live })
            .WithAhu(ahu => ahu with { MaxSupplyTempC = 20, MinFlowKgS = 0.5, MinMixedAirC = 7 });
        return Rig.ZoneIds.Aggregate(rig, (_, id) => rig.WithZone(id, zone => zone with
        {
            MinFlowKgS = 0.1,
            UnoccupiedMinFlowKgS = 0,
            MaxReheatKw = 8,
            DesignOccupants = 5,
            OccupiedGainKw = 2,
        }));
    }

    private static void AssertSame(
        (IReadOnlyList<AhuSetpoints> Ahus, IReadOnlyList<ZoneSetpoints> Zones) expected,
        (IReadOnlyList<AhuSetpoints> Ahus, IReadOnlyList<ZoneSetpoints> Zones) actual)
    {
        static double[] Values(IReadOnlyList<AhuSetpoints> ahus, IReadOnlyList<ZoneSetpoints> zones) =>
        [
            .. ahus.SelectMany(ahu => (double[])
                [ahu.OutdoorAirFraction, ahu.FlowKgS, ahu.SupplyTempC, ahu.FanOn ? 1 : 0, ahu.MinOutdoorAirKgS]),
            .. zones.SelectMany(zone => (double[])
                [zone.FlowKgS, zone.ReheatKw, zone.HeatingSetpointC, zone.CoolingSetpointC, zone.MinFlowKgS]),
        ];

        Assert.Equal(Values(expected.Ahus, expected.Zones), Values(actual.Ahus, actual.Zones), (a, b) => Math.Abs(a - b) < 1e-9);
    }
}
