using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Model;

/// <summary>An AHU during one step: its own decisions, and the totals over its zones.</summary>
/// <param name="ReturnKgSK">Σ m (T − T_supply).</param>
/// <param name="Running">From 0 to 1. A share of the step stands for a fan that is not yet decided.</param>
internal readonly record struct AhuOperation<T>(
    T FlowKgS, T ReturnKgSK, T ReheatKw, T OutdoorAirFraction, T SupplyC, T Running)
{
    /// <summary>What the rooms' stored <see cref="Moisture"/> would add to the coil's load if all air returned.</summary>
    public double ReturnedLatentKw { get; init; }
}

/// <summary>What is drawn, by fuel.</summary>
internal readonly record struct Power<T>(T ElectricKw, T GasKw);

/// <summary>
/// An AHU's fan, coils and reheat in one step's weather: the paper's equation (5), with all that real ones add.
/// </summary>
internal readonly struct Equipment<T>(Func<Func<Ahu, SiteConditions, double>, T> given, bool hasCurves)
    where T : IScalar<T>
{
    private readonly T outdoorC = given((_, site) => site.OutdoorTempC);
    private readonly T fanIdle = hasCurves ? given((ahu, _) => ahu.FanCurve?.IdleKw ?? 0) : 0;
    private readonly T fanLinear = hasCurves ? given((ahu, _) => ahu.FanCurve?.KwPerKgS ?? 0) : 0;
    private readonly T fanSquare = given((ahu, _) => ahu.FanCurve?.KwPerKgS2 ?? ahu.FanKwPerKgS2);
    private readonly T fanCubic = hasCurves ? given((ahu, _) => ahu.FanCurve?.KwPerKgS3 ?? 0) : 0;
    private readonly T fanHeatShare = hasCurves ? given((ahu, _) => ahu.CoolingCurve?.FanHeatShare ?? 0) : 0;
    private readonly T latentShare = hasCurves ? given((ahu, _) => ahu.CoolingCurve?.LatentShare ?? 1) : 1;
    private readonly T partLoad = hasCurves ? given((ahu, _) => ahu.CoolingCurve?.PartLoadPerKw ?? 0) : 0;
    private readonly T coolingKwPerKw = given(Equipment.CoolingKwPerKw);
    private readonly Power<T> perHeatKw = new(
        given((ahu, _) => Equipment.HeatingKwPerKw(ahu, Fuel.Electricity)),
        given((ahu, _) => Equipment.HeatingKwPerKw(ahu, Fuel.Gas)));

    public Power<T> PerReheatKw { get; init; } = new(
        given((ahu, _) => Equipment.ReheatKwPerKw(ahu, Fuel.Electricity)),
        given((ahu, _) => Equipment.ReheatKwPerKw(ahu, Fuel.Gas)));

    public T FanKw(in AhuOperation<T> at) =>
        fanIdle * at.Running + at.FlowKgS * (fanLinear + at.FlowKgS * (fanSquare + at.FlowKgS * fanCubic));

    /// <summary>The coil's sensible load: positive when it cools, negative when it heats.</summary>
    public T CoilKw(in AhuOperation<T> at) =>
        Air.SpecificHeatKjPerKgK
        * (at.OutdoorAirFraction * at.FlowKgS * (outdoorC - at.SupplyC) + (1 - at.OutdoorAirFraction) * at.ReturnKgSK)
        + fanHeatShare * FanKw(at);

    /// <param name="latentKjPerKg">What drying a kilogram of outdoor air takes.</param>
    public T OutdoorLatentKw(in AhuOperation<T> at, T latentKjPerKg) =>
        latentShare * latentKjPerKg * at.OutdoorAirFraction * at.FlowKgS;

    /// <param name="heatedKw">max(0, −<see cref="CoilKw"/>).</param>
    public Power<T> Power(in AhuOperation<T> at, T heatedKw, T latentKw)
    {
        var cooledKw = CoilKw(at) + heatedKw + latentKw;
        var chillerKw = coolingKwPerKw * cooledKw * (1 + partLoad * cooledKw);
        return new(
            FanKw(at) + chillerKw + perHeatKw.ElectricKw * heatedKw + PerReheatKw.ElectricKw * at.ReheatKw,
            perHeatKw.GasKw * heatedKw + PerReheatKw.GasKw * at.ReheatKw);
    }
}

/// <summary><see cref="Equipment{T}"/> in plain numbers.</summary>
internal static class Equipment
{
    public static Equipment<Real> Of(Ahu ahu, SiteConditions site) =>
        new(read => read(ahu, site), hasCurves: ahu.FanCurve is not null || ahu.CoolingCurve is not null);

    public static Power<double> Power(Ahu ahu, SiteConditions site, in AhuOperation<Real> at)
    {
        var equipment = Of(ahu, site);
        var latentKw = equipment.OutdoorLatentKw(at, Air.LatentKjPerKg(site, at.SupplyC.Value))
            + (1 - at.OutdoorAirFraction) * at.ReturnedLatentKw;
        var power = equipment.Power(at, Math.Max(0, -equipment.CoilKw(at).Value), Math.Max(0, latentKw.Value));
        return new(power.ElectricKw.Value, power.GasKw.Value);
    }

    /// <summary>The power of the fan and the coil, of both fuels, at the design supply temperature.</summary>
    public static double PowerKw(Ahu ahu, SiteConditions site, double outdoorAirFraction, double flowKgS, double returnKgSK)
    {
        var power = Power(ahu, site, new(flowKgS, returnKgSK, 0, outdoorAirFraction, ahu.SupplyTempC, 1));
        return power.ElectricKw + power.GasKw;
    }

    public static double CoolingKwPerKw(Ahu ahu, SiteConditions site) =>
        ahu.CoolingCurve?.KwPerKwAt(site.OutdoorTempC) ?? 1 / ahu.CoolingCop;

    public static double HeatingKwPerKw(Ahu ahu, Fuel fuel) => ahu.HeatingFuel == fuel ? 1 / ahu.HeatingCop : 0;

    public static double ReheatKwPerKw(Ahu ahu, Fuel fuel) =>
        (ahu.ReheatFuel ?? ahu.HeatingFuel) == fuel ? 1 / (ahu.ReheatCop ?? ahu.HeatingCop) : 0;
}
