using HvacCloud.Control.Forecasts;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>One planned step as setpoints: with the overrides that stand now, and inside the limits that hold now.</summary>
internal static class StepSetpoints
{
    /// <summary>The gap between heating and cooling that keeps a thermostat from doing both by turns.</summary>
    private const double DeadbandK = 1;

    /// <summary>Less than this is a solver's rounding, not a wish to heat.</summary>
    private const double LeastReheatKw = 0.01;

    /// <summary>Supply air that is nearer than this to a zone's temperature is of no use in cooling it.</summary>
    private const double LeastCoolingK = 1;

    public static (AhuSetpoints[] Ahus, ZoneSetpoints[] Zones) Of(
        Building building, PlanStep step, IEnumerable<Override> overrides, Instant now)
    {
        var wishes = Override.ByZone(building, overrides, now);
        step = step with { Zones = [.. step.Zones.Zip(wishes, WithoutEndedOverride)] };
        var bands = new Band[building.Zones.Count];
        var conditions = new ZoneConditions[bands.Length];
        var controls = StepControls.Empty(building) with
        {
            OutdoorAirFraction = [.. step.Ahus.Select(ahu => ahu.OutdoorAirFraction)],
            SupplyTempC = [.. step.Ahus.Zip(building.Ahus, (planned, ahu) => planned.SupplyTempC ?? ahu.SupplyTempC)],
            FanOn = [.. step.Ahus.Select(ahu => ahu.FanOn)],
        };
        for (var index = 0; index < bands.Length; index++)
        {
            var (zone, planned, wish) = (building.Zones[index], step.Zones[index], wishes[index]);
            var plannedBand = new Band(zone.MinTempC, zone.MaxTempC).With(planned.MinTempC, planned.MaxTempC);
            bands[index] = plannedBand.With(wish?.MinTempC, wish?.MaxTempC);
            conditions[index] = new ZoneConditions { FixedFlowKgS = zone.Controlled ? wish?.FlowKgS : planned.FlowKgS };

            var shiftK = bands[index].Clamp(planned.EndTempC) - plannedBand.Clamp(planned.EndTempC);
            (controls.FlowKgS[index], controls.ReheatKw[index]) = Shift(building, zone, planned, controls.SupplyC(building, zone.Ahu), shiftK);
            controls.FanOn[zone.Ahu] |= shiftK != 0;
        }

        // The plan has kept the limits that depend on the weather and the state, so this problem has neither.
        var dryAndMild = new SiteConditions(OutdoorTempC: 30, OutdoorRhPct: 0, 0, 0);
        var limits = new Problem(building, new(new double[bands.Length], []), [new StepConditions(dryAndMild, conditions)]);
        EquipmentLimits.Enforce(limits, 0, controls);

        var ahus = building.Ahus.Select((ahu, index) => new AhuSetpoints(
            ahu.Id, controls.OutdoorAirFraction[index], limits.Topology.Sum(index, controls.FlowKgS), controls.SupplyC(building, index),
            controls.Runs(index), step.Ahus[index].MinOutdoorAirKgS ?? step.Ahus[index].OutdoorAirFraction * step.Ahus[index].FlowKgS));
        var zones = Enumerable.Range(0, bands.Length)
            .Where(index => building.Zones[index].Controlled)
            .Select(index => InBothForms(
                step.Zones[index], bands[index], controls.FlowKgS[index], controls.ReheatKw[index]));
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
    /// A new band cannot wait for the next plan. The heat that moves the step's end by so much comes from the cheaper means
    /// first: less reheat before more air, and less air before more reheat.
    /// </summary>
    private static (double FlowKgS, double ReheatKw) Shift(Building building, Zone zone, PlannedZone planned, double supplyC, double shiftK)
    {
        var coolingK = planned.EndTempC - supplyC;
        if (shiftK == 0)
            return (planned.FlowKgS, planned.ReheatKw);

        var netHeatKw = planned.ReheatKw + shiftK * zone.HeatCapacityKjPerK / building.StepSeconds;
        if (coolingK < LeastCoolingK)
            return (planned.FlowKgS, netHeatKw);

        var kwPerKgS = Air.SpecificHeatKjPerKgK * coolingK;
        if (netHeatKw <= 0)
            return (planned.FlowKgS - netHeatKw / kwPerKgS, 0);

        // A box that can reheat keeps its air, which carries the heat and may be there for the CO2.
        return zone.MaxReheatKw > 0
            ? (Math.Max(planned.FlowKgS, Math.Min(netHeatKw, zone.MaxReheatKw) / CarriedKwPerKgS(zone, supplyC)), netHeatKw)
            : (planned.FlowKgS - netHeatKw / kwPerKgS, 0);
    }

    private static double CarriedKwPerKgS(Zone zone, double supplyC) =>
        zone.ReheatKwPerKgS(supplyC) is > 0 and var kwPerKgS ? kwPerKgS : double.PositiveInfinity;

    /// <summary>
    /// The planned flow becomes the box's minimum, which carries the plan's fresh air and its cooling. The thermostat sits at the
    /// band's edges, and acts only when the plan is wrong. Reheat has no minimum, so it is asked for by the planned temperature.
    /// </summary>
    private static ZoneSetpoints InBothForms(PlannedZone planned, Band band, double flowKgS, double reheatKw)
    {
        var heatingC = reheatKw >= LeastReheatKw ? Math.Min(planned.EndTempC, band.MaxTempC - DeadbandK) : band.MinTempC;
        return new(planned.Id, flowKgS, reheatKw, band.Clamp(heatingC), band.MaxTempC, MinFlowKgS: flowKgS, planned.Co2SetpointPpm);
    }
}
