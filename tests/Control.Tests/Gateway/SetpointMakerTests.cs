using HvacCloud.Control.Gateway;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;

namespace HvacCloud.Control.Tests.Gateway;

public sealed class SetpointMakerTests
{
    private readonly Rig rig = Rig.Steady().ReadAll(0).WithControl(control => control with { Mode = ControlMode.Live });

    [Theory]
    [InlineData(-0.1, true, 0)]
    [InlineData(0, false, 0.5)]
    [InlineData(1.45, false, 1.5)]
    [InlineData(1.5, true, 2)]
    public async Task Make_PlanOfAnyAge_IsFollowedForTwoStepsMoreOnALease(double hours, bool release, double stepEndHours)
    {
        var setpoints = Make(hours, await PlanAsync(0.25));

        Assert.Equal((release, release, release), (setpoints.Release, setpoints.Zones is null, setpoints.Reason is not null));
        Assert.Equal(Rig.At(stepEndHours + 10 / 60.0), setpoints.ValidUntil);
    }

    [Fact]
    public async Task Make_SeveralPlans_TakesTheLatestThatHasAStepForNow()
    {
        Plan[] plans = [await PlanAsync(0.2), await PlanAsync(0.3, 0.5), await PlanAsync(double.NaN, 1)];

        Assert.Equal(0.2, Make(0.2, plans).Zones[0].FlowKgS);
        Assert.Equal(0.3, Make(1.2, plans).Zones[0].FlowKgS);
    }

    [Theory]
    [InlineData(ControlMode.Shadow)]
    [InlineData(ControlMode.Off)]
    internal async Task Make_OutsideLiveMode_ReleasesButShowsTheValues(ControlMode mode)
    {
        var plan = await PlanAsync(0.25);
        rig.WithControl(control => control with { Mode = mode });

        var setpoints = Make(0, plan);

        Assert.Equal((true, mode, 0.25), (setpoints.Release, setpoints.Mode, setpoints.Zones[0].FlowKgS));
    }

    [Fact]
    public async Task Make_OverrideOfZero_ActsAtOnceAndEndsOnTime()
    {
        var plan = await PlanAsync(0.25);
        rig.Overrides.Add(new Override("b", 0, null, null, Rig.At(0.25)));

        var setpoints = Make(0.1, plan);

        Assert.Equal((0, 0, 0.5), (setpoints.Zones[1].FlowKgS, setpoints.Zones[1].MinFlowKgS, setpoints.Ahus[0].FlowKgS));
        Assert.Equal((21, 25), (setpoints.Zones[1].HeatingSetpointC, setpoints.Zones[1].CoolingSetpointC));
        Assert.Equal(0.25, Make(0.25, plan).Zones[1].FlowKgS);
    }

    [Theory]
    [InlineData(0.0, null, null, true)]
    [InlineData(0.0, null, null, false)]
    [InlineData(null, 28.0, 30.0, true)]
    public async Task Make_OverrideThatEndsAfterThePlan_IsDroppedAtOnce(double? flowKgS, double? minC, double? maxC, bool deleted)
    {
        rig.Read(0, "b", 25, 600);
        var usual = Make(0, await rig.PlanAsync()).Zones[1];
        rig.Overrides.Add(new Override("b", flowKgS, minC, maxC, Rig.At(deleted ? 5 : 0.2)));
        var plan = await rig.PlanAsync();
        Assert.NotEqual(usual, Make(0.1, plan).Zones[1]);

        if (deleted)
            rig.Overrides.Clear();

        Assert.Equal(usual, Make(0.3, plan).Zones[1]);
    }

    [Theory]
    [InlineData(null, 23.0, 23, 0)]
    [InlineData(24.8, null, 24.8, 0)]
    [InlineData(26.0, null, 26, 6)]
    public async Task Make_OverrideOfTheBand_MovesBothFormsAtOnce(double? minC, double? maxC, double endC, double maxReheatKw)
    {
        rig.WithZone("a", zone => zone with { MaxReheatKw = maxReheatKw });
        var plan = await PlanAsync(0.25);
        rig.Overrides.Add(new Override("a", null, minC, maxC, Rig.At(5)));

        var told = Make(0, plan).Zones[0];

        Assert.True(told.HeatingSetpointC >= (minC ?? 21) && told.CoolingSetpointC <= (maxC ?? Math.Max(25, endC)));
        var followed = await rig.PlanAsync(0, Scripted.Holding(told.FlowKgS, reheatKw: told.ReheatKw));
        Assert.Equal(endC, followed.Steps[0].Zones[0].EndTempC, 0.25);
    }

    [Fact]
    public async Task Make_RandomOverridesAndTightenedLimits_NeverPassALimit()
    {
        var random = new Random(1);
        double? Maybe(double low, double high) => random.Next(2) == 0 ? null : low + (high - low) * random.NextDouble();
        rig.WithZone("a", zone => zone with { MaxReheatKw = 5 }).WithZone("b", zone => zone with { MinFlowKgS = 0.1 });
        var plan = await rig.PlanAsync(0, Scripted.Holding(0.8, reheatKw: 4));

        for (var trial = 0; trial < 300; trial++)
        {
            rig.WithZone("c", zone => zone with { MaxFlowKgS = Maybe(0.1, 1) ?? 1 }).Overrides.Clear();
            rig.Overrides.AddRange(
                Rig.ZoneIds.Select(zone => new Override(zone, Maybe(0, 2), Maybe(5, 24), Maybe(24, 40), Rig.At(1))));
            SetpointAudit.CheckEquipment(Make(0, plan), rig.Config.Model);
        }
    }

    [Fact]
    public async Task Make_SetbackBand_BoundsTheThermostatsSetpoints()
    {
        rig.Load(0.5, "a", 0, 2, 15, 30).Read(0, "a", 28, 600).Read(0, "b", 29, 600);

        var zones = Make(0, await PlanAsync(0.1)).Zones;

        Assert.Equal(15, zones[0].HeatingSetpointC);
        Assert.InRange(zones[0].CoolingSetpointC, 28, 30);
        Assert.Equal((21, 25), (zones[1].HeatingSetpointC, zones[1].CoolingSetpointC));
    }

    [Fact]
    public async Task Make_BandChangedSinceThePlan_ActsAtOnce()
    {
        var plan = await PlanAsync(0.25);

        rig.WithZone("a", zone => zone with { MaxTempC = 23 }).Load(0.5, "b", 5, 2, 18, 22.5);

        var zones = Make(0.1, plan).Zones;
        Assert.Equal([(21, 23), (18, 22.5), (21, 25)], zones.Select(zone => (zone.HeatingSetpointC, zone.CoolingSetpointC)));
        Assert.Equal([true, true, false], zones.Select(zone => zone.FlowKgS > 0.25));
    }

    [Fact]
    public async Task Make_HolidayAddedSinceThePlan_SetsBackAtOnce()
    {
        rig.WithSchedule().WithZone("a", zone => zone with { MaxReheatKw = 5 });
        var plan = await rig.PlanAsync(0, Scripted.Holding(0.25, reheatKw: 3));

        rig.WithSchedule(Rig.Noon.InUtc().Date);

        Assert.All(Make(0.1, plan).Zones, zone => Assert.Equal(new(zone.Id, 0, 0, 15, 30, 0, zone.Co2SetpointPpm), zone));
    }

    [Fact]
    public async Task Make_StoredRowWithABandInFahrenheit_KeepsTheUsualBand()
    {
        rig.Load(0.5, "a", 5, 2, 68, 75);

        var told = Make(0, await PlanAsync(0.25)).Zones[0];

        Assert.Equal((21, 25), (told.HeatingSetpointC, told.CoolingSetpointC));
    }

    [Fact]
    public async Task Make_UncontrolledZone_GetsNoSetpointsButItsAirCounts()
    {
        rig.WithZone("b", zone => zone with { Controlled = false }).Read(0, "b", 24, 600, flowKgS: 0.5);

        var setpoints = Make(0, await PlanAsync(0.25));

        Assert.Equal(["a", "c"], setpoints.Zones.Select(zone => zone.Id));
        Assert.Equal(1, setpoints.Ahus[0].FlowKgS);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(900)]
    public async Task Make_UncontrolledZoneWhoseNewestFlowIsImpossible_CountsTheOneBefore(double flowKgS)
    {
        rig.WithZone("b", zone => zone with { Controlled = false })
            .Read(-0.5, "b", 24, 600, flowKgS: 0.5).Read(0, "b", 24, 600, flowKgS);

        Assert.Equal(1, Make(0, await PlanAsync(0.25)).Ahus[0].FlowKgS);
    }

    [Fact]
    public async Task Make_ZonesChangedSinceThePlan_Releases()
    {
        var plan = await PlanAsync(0.25);
        rig.WithZone("b", zone => zone with { Id = "new" });

        Assert.True(Make(0, plan) is { Release: true, Zones: null });
    }

    private Task<Plan> PlanAsync(double flowKgS, double hours = 0) => rig.PlanAsync(hours, Scripted.Holding(flowKgS));

    private Setpoints Make(double hours, params Plan[] plans) =>
        SetpointMaker.Make(LimitsInForce.Of(rig.Data, Rig.At(hours)), plans, rig.Overrides, Rig.At(hours));
}
