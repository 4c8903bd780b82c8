using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Samples.Testbed;

internal readonly record struct AirHandlerSetpoints(bool FanOn, double SupplyC, double MinOutdoorAirKgS);

internal readonly record struct AirState(double TempC, double Water, double Co2Ppm);

/// <param name="HeatingKw">What the coil takes from the boiler.</param>
internal readonly record struct AirHandlerStep(
    AirState Supply, double OutdoorAirFraction, double FanKw, double ChillerKw, double HeatingKw);

/// <summary>An air handler with its own enthalpy economizer, on an air-cooled chiller and a gas boiler.</summary>
internal sealed class AirHandler(Ahu ahu)
{
    private const double DuctSetpointKpa = 0.25;
    private const double DesignLossKpa = 0.65;
    private const double BestFanEfficiency = 0.65;

    /// <summary>Air leaves a wet coil with its dew point this far below its temperature.</summary>
    private const double CoilApproachK = 1;

    private const double CarnotShare = 0.48;
    private const double EvaporatingK = 276;
    private const double LeastCondensingK = 301;

    /// <summary>Below this load the compressor cycles, and loses by it.</summary>
    private const double LeastPartLoad = 0.2;

    private const double PumpShareOfCapacity = 0.012;

    private readonly double capacityKw = 26 * ahu.MaxFlowKgS;

    /// <param name="returned">The rooms' air, mixed by their flows.</param>
    /// <param name="co2Demand">The most that any box has. Its upper half opens the damper.</param>
    public AirHandlerStep Step(
        in AirHandlerSetpoints setpoints, double flowKgS, in AirState returned, in Weather weather, double co2Demand)
    {
        if (!setpoints.FanOn)
            return new(returned, 0, 0, 0, 0);

        // What the boxes do not take of the fan's least flow goes through a bypass.
        flowKgS = Math.Max(flowKgS, ahu.MinFlowKgS);
        var speed = flowKgS / ahu.MaxFlowKgS;
        var fanKw = flowKgS / MoistAir.KgPerM3 * (DuctSetpointKpa + DesignLossKpa * speed * speed)
            / (BestFanEfficiency * (1 - 0.6 * (1 - speed) * (1 - speed)));
        var fanRiseK = fanKw / (MoistAir.KjPerKgK * flowKgS);
        var coilC = setpoints.SupplyC - fanRiseK;

        var ventilation = Math.Max(setpoints.MinOutdoorAirKgS / flowKgS, 2 * co2Demand - 1);
        var share = OutdoorShare(ventilation, coilC, returned, weather);
        var (mixedC, mixedWater) =
            (double.Lerp(returned.TempC, weather.TempC, share), double.Lerp(returned.Water, weather.Water, share));
        var cools = coilC < mixedC - 0.01;
        var water = cools ? Math.Min(mixedWater, MoistAir.WaterAt(coilC - CoilApproachK)) : mixedWater;
        var loadKw = flowKgS * (MoistAir.EnthalpyKjPerKg(mixedC, mixedWater) - MoistAir.EnthalpyKjPerKg(coilC, water));
        var met = loadKw > capacityKw ? capacityKw / loadKw : 1;
        var supply = new AirState(
            double.Lerp(mixedC, coilC, met) + fanRiseK,
            double.Lerp(mixedWater, water, met),
            double.Lerp(returned.Co2Ppm, Weather.Co2Ppm, share));
        return new(supply, share, fanKw, cools ? ChillerKw(met * loadKw, weather.TempC) : 0, Math.Max(0, -loadKw));
    }

    /// <summary>A boiler that fires at all also warms its flue and its pipes.</summary>
    public double GasKw(double heatKw) => heatKw / 0.9 + Math.Min(0.3 * heatKw, 0.01 * capacityKw);

    private double OutdoorShare(double ventilation, double coilC, in AirState returned, in Weather weather)
    {
        var colderK = returned.TempC - weather.TempC;
        var isFree = colderK > 0
            && MoistAir.EnthalpyKjPerKg(weather.TempC, weather.Water) < MoistAir.EnthalpyKjPerKg(returned.TempC, returned.Water);
        var wanted = Math.Max(ventilation, isFree ? (returned.TempC - coilC) / colderK : 0);
        var unfrozen = colderK > 0 && ahu.MinMixedAirC is { } leastC ? (returned.TempC - leastC) / colderK : 1;
        return Math.Clamp(Math.Min(wanted, unfrozen), ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
    }

    private double ChillerKw(double loadKw, double outdoorC)
    {
        var partLoad = loadKw / capacityKw;
        var liftK = Math.Max(LeastCondensingK, outdoorC + 273 + 8 + 7 * partLoad) - EvaporatingK;
        var running = Math.Min(1, partLoad / LeastPartLoad);
        var cop = CarnotShare * EvaporatingK / liftK * (0.75 + 0.25 * running);
        return loadKw / cop + running * PumpShareOfCapacity * capacityKw;
    }
}
