using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Tests.Sensors;

public sealed class ObserverTests
{
    private const double FlowKgS = 0.4;

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(0.5, 0.2)]
    [InlineData(1 / 12.0, 0)]
    [InlineData(1, 0)]
    public void Prepare_HistoryWithMeasuredFlowsAtAnySpacing_FindsTheUnforecastHeatAndPeople(
        double spacingHours, double offsetHours)
    {
        var rig = Rig.Steady();
        for (var hours = -8 + offsetHours; hours < 0.01; hours += spacingHours)
            ReadRooms(rig, hours, FlowKgS).ReadAhu(hours, 1);

        var zones = rig.Prepare().Request.Steps[0].Zones;

        Assert.Equal(3, zones[1].GainKw, 0.15);
        Assert.Equal(9, zones[1].Occupants, 0.6);
        Assert.Equal(2, zones[0].GainKw, 0.03);
        Assert.Equal(5, zones[0].Occupants, 0.1);
    }

    [Theory]
    [InlineData(ControlMode.Live, true)]
    [InlineData(ControlMode.Shadow, false)]
    internal async Task Prepare_NoMeasuredFlows_TrustsPlannedOnesOnlyWhenLive(ControlMode mode, bool learns)
    {
        var rig = Rig.Steady().WithControl(control => control with { Mode = mode });

        var gainKw = (await FollowAsync(rig, flowKgS: null)).Request.Steps[0].Zones[1].GainKw;

        Assert.Equal(learns ? 3 : 2, gainKw, learns ? 0.15 : 0);
    }

    [Fact]
    public async Task Prepare_OverrideThatCameAfterThePlan_DoesNotLearnFromThePlannedFlow()
    {
        var rig = Rig.Steady().WithControl(control => control with { Mode = ControlMode.Live }).ReadAll(0);
        var first = await rig.SolveAsync(0, controller: Scripted.Holding(FlowKgS));
        rig.Overrides.Add(new Override("b", 0, null, null, Rig.At(5)));

        var zones = rig.ReadAll(0.5, 25.2).Prepare(0.5, first.Carryover).Request.Steps[0].Zones;

        Assert.Equal(2, zones[1].GainKw);
        Assert.True(zones[0].GainKw > 3);
    }

    [Theory]
    [InlineData(true, true, true)]
    [InlineData(true, false, false)]
    [InlineData(false, true, false)]
    public async Task Prepare_OverrideOfTheBand_LearnsOnlyIfItStoodAsPlanned(bool before, bool after, bool learns)
    {
        var rig = Rig.Steady().WithControl(control => control with { Mode = ControlMode.Live }).ReadAll(0);
        Override[] cooler = [new("b", null, null, 23, Rig.At(5))];
        rig.Overrides.AddRange(before ? cooler : []);
        var first = await rig.SolveAsync(0, controller: Scripted.Holding(FlowKgS));
        rig.Overrides.Clear();
        rig.Overrides.AddRange(after ? cooler : []);

        Assert.Equal(learns, rig.ReadAll(0.5, 25.2).Prepare(0.5, first.Carryover).Request.Steps[0].Zones[1].GainKw != 2);
    }

    [Fact]
    public async Task Prepare_FlowsNoLongerMeasured_HoldsTheEstimate()
    {
        var rig = Rig.Steady();
        var learnt = await FollowAsync(rig, FlowKgS);
        var carryover = learnt.Carryover;
        foreach (var hours in Rig.HalfHours(0.5, 3))
            carryover = ReadRooms(rig, hours, null).Prepare(hours, carryover).Carryover;

        Assert.Equal(3, rig.Prepare(3.5, carryover).Request.Steps[0].Zones[1].GainKw, 0.15);
    }

    [Fact]
    public async Task Prepare_CarriedFromSlotToSlot_EqualsRebuiltFromHistory()
    {
        var rig = Rig.Steady();

        var (carried, rebuilt) = ((await FollowAsync(rig, FlowKgS)).Request, rig.Prepare().Request);

        Assert.Equal(rebuilt.Steps.SelectMany(step => step.Zones), carried.Steps.SelectMany(step => step.Zones));
    }

    [Theory]
    [InlineData(18.0, 1.0, FlowKgS)]
    [InlineData(null, 0.0, 0)]
    public void Prepare_WarmSupplyAirOrAStoppedFan_IsNotMistakenForALoad(double? supplyC, double fanOn, double trueFlowKgS)
    {
        var rig = Rig.Steady();
        foreach (var hours in Rig.HalfHours(-3, 0))
            rig.ReadAll(hours, TempC(hours + 3, 2, trueFlowKgS, supplyC ?? 14), null, FlowKgS).ReadAhu(hours, 1, supplyC, fanOn);

        Assert.Equal(2, rig.Prepare().Request.Steps[0].Zones[0].GainKw, 1e-6);
    }

    [Fact]
    public void Prepare_HistoryFromBeforeTheLoadsForecast_IsNotCountedTwice()
    {
        var rig = new Rig().Site(-24, 30).Site(0, 30).Load(0, "a", 5, 2);
        foreach (var hours in Rig.HalfHours(-8, 0))
            ReadRooms(rig, hours, FlowKgS);

        Assert.Equal(2, rig.Prepare().Request.Steps[0].Zones[0].GainKw);
    }

    /// <summary>Plans slot after slot as the service would, up to noon.</summary>
    private static async Task<PreparedSlot> FollowAsync(Rig rig, double? flowKgS)
    {
        Carryover carryover = null;
        foreach (var hours in Rig.HalfHours(-8, -0.5))
            carryover = (await ReadRooms(rig, hours, flowKgS).SolveAsync(hours, carryover, Scripted.Holding(FlowKgS, 1)))
                .Carryover;
        return ReadRooms(rig, 0, flowKgS).Prepare(0, carryover);
    }

    /// <summary>
    /// The rooms on outdoor air since eight hours before noon. Room b has 1 kW and four people more than forecast.
    /// </summary>
    private static Rig ReadRooms(Rig rig, double hours, double? flowKgS) => rig
        .ReadAll(hours, TempC(hours + 8, 2), Co2Ppm(hours + 8, 5), flowKgS)
        .Read(hours, "b", TempC(hours + 8, 3), Co2Ppm(hours + 8, 9), flowKgS);

    private static double TempC(double hours, double gainKw, double flowKgS = FlowKgS, double supplyC = 14)
    {
        var lossKwPerK = 0.1 + Air.SpecificHeatKjPerKgK * flowKgS;
        var settledC = (3 + gainKw + Air.SpecificHeatKjPerKgK * flowKgS * supplyC) / lossKwPerK;
        return settledC + (25 - settledC) * Math.Exp(-lossKwPerK * hours);
    }

    private static double Co2Ppm(double hours, double occupants) =>
        400 + 31 / 3.6 * Air.MolarMassOverCo2 * occupants / FlowKgS * (1 - Math.Exp(-10 * FlowKgS * hours));
}
