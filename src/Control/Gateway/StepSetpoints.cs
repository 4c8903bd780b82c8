using HvacCloud.Control.Forecasts;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>One planned step as setpoints: with the overrides and the bands that stand now.</summary>
internal static class StepSetpoints
{
    /// <summary>A band that has moved by less is the planned one.</summary>
    private const double LeastShiftK = 0.01;

    /// <summary>Less than this is a solver's rounding, not a wish to heat.</summary>
    private const double LeastReheatKw = 0.01;

    /// <summary>Supply air that is nearer than this to a zone's temperature is of no use in cooling it.</summary>
    private const double LeastCoolingK = 1;

    public static (AhuSetpoints[] Ahus, ZoneSetpoints[] Zones) Of(
        LimitsInForce inForce, PlanStep step, IEnumerable<Override> overrides, Instant now)
    {
        var building = inForce.Config.Model;
        var wishes = Override.ByZone(building, overrides, now);
        PlannedZone[] boxes = [.. step.Zones.Zip(wishes, WithoutEndedOverride)];
        var bands = new Band[building.Zones.Count];
        var conditions = new ZoneConditions[bands.Length];
        var controls = StepControls.Empty(building) with
        {
            SupplyTempC = [.. step.Ahus.Zip(building.Ahus, (planned, ahu) => planned.SupplyTempC ?? ahu.SupplyTempC)],
            FanOn = [.. step.Ahus.Select(ahu => ahu.FanOn)],
        };
        for (var index = 0; index < bands.Length; index++)
        {
            var (zone, planned, wish) = (building.Zones[index], boxes[index], wishes[index]);
            bands[index] = inForce.BandOf(index, wish);
            conditions[index] = new ZoneConditions
            {
                FixedFlowKgS = zone.Controlled ? wish?.FlowKgS : planned.FlowKgS,
                IsOpen = inForce.IsOpen is true,
            };
            if (zone.Controlled)
                boxes[index] = Under(bands[index], inForce, zone, planned, controls.SupplyC(building, zone.Ahu));

            (controls.FlowKgS[index], controls.ReheatKw[index]) = (boxes[index].FlowKgS, boxes[index].ReheatKw);
            controls.FanOn[zone.Ahu] |= boxes[index].FlowKgS > planned.FlowKgS || boxes[index].ReheatKw > planned.ReheatKw;
        }

        // This shares out what the fan has. The limits that depend on the weather are the guard's, so it has no weather.
        var dryAndMild = new SiteConditions(OutdoorTempC: 30, OutdoorRhPct: 0, 0, 0);
        var limits = new Problem(building, new(new double[bands.Length], []), [new StepConditions(dryAndMild, conditions)]);
        EquipmentLimits.Enforce(limits, 0, controls);

        var ahus = step.Ahus.Select((ahu, index) => new AhuSetpoints(
            ahu.Id, ahu.OutdoorAirFraction, limits.Topology.Sum(index, controls.FlowKgS), controls.SupplyC(building, index),
            controls.Runs(index), ahu.MinOutdoorAirKgS ?? ahu.OutdoorAirFraction * ahu.FlowKgS));
        var zones = Enumerable.Range(0, bands.Length)
            .Where(index => building.Zones[index].Controlled)
            .Select(index => InBothForms(boxes[index], bands[index], controls.FlowKgS[index], controls.ReheatKw[index]));
        return ([.. ahus], [.. zones]);
    }

    private static PlannedZone WithoutEndedOverride(PlannedZone planned, Override? wish) =>
        planned.Override is { Fallback: var free } && !Override.IsAsPlanned(wish, planned.Override)
            ? new(planned.Id, free.FlowKgS, free.ReheatKw, free.EndTempC, planned.EndCo2Ppm)
            {
                MinTempC = free.MinTempC,
                MaxTempC = free.MaxTempC,
                Co2SetpointPpm = planned.Co2SetpointPpm,
            }
            : planned;

    /// <summary>
    /// A new band cannot wait for the next plan. A narrower one moves the step's end inside it. A wider one takes back the reheat
    /// that it makes needless, and in a closed building the air too, which elsewhere may be there for the CO2.
    /// </summary>
    private static PlannedZone Under(Band band, LimitsInForce inForce, Zone zone, PlannedZone planned, double supplyC)
    {
        var (building, endC) = (inForce.Config.Model, planned.EndTempC);
        var was = new Band(zone.MinTempC, zone.MaxTempC).With(planned.MinTempC, planned.MaxTempC);
        var shiftK = band.Clamp(was.Clamp(endC)) - was.Clamp(endC);
        if (Math.Abs(shiftK) > LeastShiftK)
        {
            var (flowKgS, reheatKw) = Shift(building, zone, planned, supplyC, shiftK);
            return planned with { FlowKgS = flowKgS, ReheatKw = reheatKw };
        }

        var (loweredK, raisedK) = (was.MinTempC - band.MinTempC, band.MaxTempC - was.MaxTempC);
        var kwPerK = zone.HeatCapacityKjPerK / building.StepSeconds;
        if (loweredK > LeastShiftK)
            planned = planned with { ReheatKw = Math.Max(0, planned.ReheatKw - loweredK * kwPerK), EndTempC = endC - loweredK };
        if (raisedK <= LeastShiftK || inForce.IsOpen is not false || planned.ReheatKw >= LeastReheatKw)
            return planned;

        var sparedKgS = raisedK * kwPerK / (Air.SpecificHeatKjPerKgK * Math.Max(LeastCoolingK, endC - supplyC));
        return planned with { FlowKgS = Math.Max(0, planned.FlowKgS - sparedKgS) };
    }

    /// <summary>
    /// The heat that moves the step's end by so much comes from the cheaper means first: less reheat before more air, and
    /// less air before more reheat.
    /// </summary>
    private static (double FlowKgS, double ReheatKw) Shift(
        Building building, Zone zone, PlannedZone planned, double supplyC, double shiftK)
    {
        var coolingK = planned.EndTempC - supplyC;
        var netHeatKw = planned.ReheatKw + shiftK * zone.HeatCapacityKjPerK / building.StepSeconds;

        // A box that can reheat keeps its air, which carries the heat and may be there for the CO2.
        if (netHeatKw > 0 && zone.MaxReheatKw > 0)
            return (Math.Max(planned.FlowKgS, Math.Min(netHeatKw, zone.MaxReheatKw) / CarriedKwPerKgS(zone, supplyC)), netHeatKw);
        return (planned.FlowKgS - (coolingK < LeastCoolingK ? 0 : netHeatKw / (Air.SpecificHeatKjPerKgK * coolingK)), 0);
    }

    private static double CarriedKwPerKgS(Zone zone, double supplyC) =>
        zone.ReheatKwPerKgS(supplyC) is > 0 and var kwPerKgS ? kwPerKgS : double.PositiveInfinity;

    /// <summary>
    /// The planned flow becomes the box's minimum, which carries the plan's fresh air and its cooling. The thermostat sits at the
    /// band's edges, and acts only when the plan is wrong. Reheat has no minimum, so it is asked for by the planned temperature.
    /// </summary>
    private static ZoneSetpoints InBothForms(PlannedZone planned, Band band, double flowKgS, double reheatKw)
    {
        var heatingC =
            reheatKw >= LeastReheatKw ? Math.Min(planned.EndTempC, band.MaxTempC - SetpointGuard.DeadbandK) : band.MinTempC;
        return new(
            planned.Id, flowKgS, reheatKw, band.Clamp(heatingC), band.MaxTempC, MinFlowKgS: flowKgS, planned.Co2SetpointPpm);
    }
}
