using HvacCloud.Control.Planning;
using HvacCloud.Control.Status;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using static HvacCloud.Control.Status.FaultCodes;

namespace HvacCloud.Control.Tests.Diagnostics;

/// <summary>The plan asks 0.5 kg/s of every box. Each fault begins at noon in zone b, and is mended three hours later.</summary>
public sealed class DiagnosisTests
{
    private readonly Rig rig = Rig.Steady().WithSchedule().WithControl(control => control with { Mode = ControlMode.Live })
        .WithZone("b", zone => zone with { MinFlowKgS = 0.2, UnoccupiedMinFlowKgS = 0, MaxReheatKw = 10, OutdoorAirLsPerM2 = 1 });

    [Theory]
    [InlineData(31, 600, 0.5, 0, TooWarm, 0, true)]
    [InlineData(26.5, 600, 0.5, 0, TooWarm, 1, false)]
    [InlineData(19.5, 600, 0.5, 0, TooCold, 1, false)]
    [InlineData(23, 1400, 0.5, 0, Co2High, 1, false)]
    [InlineData(23, 600, 0.05, 0, DamperStuck, 1.5, false)]
    [InlineData(23, 600, 0.95, 0, DamperStuck, 1.5, false)]
    [InlineData(23, 600, 0.2, 0, BoxNotFollowing, 1.5, false)]
    [InlineData(23, 600, 0.5, 1.5, ReheatLeaking, 1.5, false)]
    [InlineData(23, 600, 900, 0, FlowOutOfRange, 0, false)]
    public async Task Of_FaultOfAZone_IsNamedWithItsStartAndClearsWhenMended(
        double tempC, double co2Ppm, double flowKgS, double reheatKw, string code, double afterHours, bool critical)
    {
        // So light a room can get that warm or that cold within a step.
        rig.WithZone("b", zone => zone with { HeatCapacityKjPerK = 900 });

        var found = await WatchAsync(hours => rig.Read(hours, "b", tempC + hours / 50, co2Ppm + hours, flowKgS, reheatKw));

        var severity = critical ? Severity.Critical : Severity.Warning;
        Assert.Equal((afterHours, new Fault(code, "b", Rig.Noon) { Severity = severity }), found[0]);
        Assert.All(found, each => Assert.Equal(found[0].Fault, each.Fault));
        Assert.InRange(found[^1].Hours, 2.5, 3);
    }

    [Theory]
    [InlineData(25, 600, 0.9, 0)]
    [InlineData(23, 1050, 0.9, 0)]
    [InlineData(21, 600, 0.9, 9)]
    public async Task Of_BoxWhoseOwnLoopsAddAirOrHeat_IsNoFault(double tempC, double co2Ppm, double flowKgS, double reheatKw) =>
        Assert.Empty(await WatchAsync(hours => rig.Read(hours, "b", tempC + hours / 50, co2Ppm + hours, flowKgS, reheatKw)));

    [Theory]
    [InlineData(0.3, 0, FanOff, 0)]
    [InlineData(0.01, 1, OutdoorDamperStuck, 1.5)]
    [InlineData(1, 1, OutdoorDamperStuck, 1.5)]
    public async Task Of_FaultOfAnAhu_IsNamedAndNoBoxIsBlamed(double fraction, double fanOn, string code, double afterHours)
    {
        var found = await WatchAsync(hours =>
            rig.ReadAll(hours, 23 + hours / 50, 600 + hours, 0.5 * fanOn).ReadAhu(hours, fraction, 14, fanOn));

        Assert.Equal(afterHours, found[0].Hours);
        Assert.All(found, each => Assert.Equal((code, "ahu", Rig.Noon), (each.Fault.Code, each.Fault.Ahu, each.Fault.Since)));
    }

    [Theory]
    [InlineData(-3, true)]
    [InlineData(6, false)]
    public void Of_MeasuredMixedAir_IsAFaultWellUnderTheFreezeLimit(double mixedC, bool fault)
    {
        rig.WithAhu(ahu => ahu with { MinMixedAirC = 7 });
        foreach (var hours in Rig.HalfHours(0, 1))
            rig.ReadAll(hours, 23 + hours / 50, 600 + hours, flowKgS: 0.5).ReadAhu(hours, 0.3, 14, fanOn: 1, mixedC);

        Assert.Equal(fault, rig.Prepare(1).Carryover.Health.Faults.Any(found => found.Code == MixedAirCold));
    }

    [Theory]
    [InlineData(6, 23, true)]
    [InlineData(6, 15.5, false)]
    [InlineData(16.5, 23, false)]
    public void Of_OwnControlsRunningTheFanAtNight_IsAFaultUnlessSetbackOrTheMorningNeedsIt(double from, double tempC, bool fault)
    {
        rig.WithControl(control => control with { Mode = ControlMode.Shadow });
        foreach (var zone in Rig.ZoneIds)
            rig.Load(0, zone, 0, 0.2);
        foreach (var hours in Rig.HalfHours(from, from + 3))
            rig.ReadAll(hours, tempC + hours / 50, 420 + hours, flowKgS: 0).ReadAhu(hours, 0.1, 14, fanOn: 1);

        var faults = rig.Prepare(from + 3).Carryover.Health.Faults;

        Assert.Equal(fault ? [(FanLeftOn, Rig.At(from))] : [], faults.Select(each => (each.Code, each.Since)));
    }

    [Theory]
    [InlineData(0.45, false)]
    [InlineData(0.9, true)]
    public void Of_OwnControlsHoldingASteadyFlow_IsStuckOnlyAboveWhatVentilationNeeds(double flowKgS, bool stuck)
    {
        rig.WithControl(control => control with { Mode = ControlMode.Shadow })
            .WithZone("b", zone => zone with { OutdoorAirLsPerPerson = 30 });
        foreach (var hours in Rig.HalfHours(0, 2))
            rig.ReadAll(hours, 23 + hours / 50, 600 + hours, 0).Read(hours, "b", 23 + hours / 50, 600 + hours, flowKgS, 0);

        Assert.Equal(stuck ? [DamperStuck] : [], rig.Prepare(2).Carryover.Health.Faults.Select(fault => fault.Code));
    }

    /// <returns>Each slot's faults, by its hours after noon.</returns>
    private async Task<List<(double Hours, Fault Fault)>> WatchAsync(Action<double> readFaulty)
    {
        List<(double, Fault)> found = [];
        Carryover carryover = null;
        foreach (var hours in Rig.HalfHours(-1, 4.5))
        {
            rig.ReadAll(hours, 23 + hours / 50, 600 + hours, flowKgS: 0.5).ReadAhu(hours, 0.3, 14, fanOn: 1);
            rig.Read(hours, "b", 23 + hours / 50, 600 + hours, flowKgS: 0.5, reheatKw: 0);
            if (hours is >= 0 and < 3)
                readFaulty(hours);

            carryover = (await rig.SolveAsync(hours, carryover, Scripted.Holding(0.5, outdoorAirFraction: 0.3))).Carryover;
            found.AddRange(carryover.Health.Faults.Select(fault => (hours, fault)));
        }

        return found;
    }
}
