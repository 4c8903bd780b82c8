using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Baselines.Rules;

/// <summary>An air handler's own sequences: its fan, its supply temperature, and its outdoor air.</summary>
internal static class AhuRules
{
    /// <summary>ASHRAE 62.1's simplified procedure sets a box's minimum flow to this multiple of its outdoor air.</summary>
    private const double FlowOverOutdoorAir = 1.5;

    // Guideline 36 resets the supply from its warmest to its coldest between these outdoor temperatures.
    private const double MildOutdoorC = 16;
    private const double WarmOutdoorC = 21;

    /// <summary>A box that needs more than this share of its flow asks for colder air.</summary>
    private const double RequestShare = 0.85;

    /// <summary>A stopped fan starts when a zone would otherwise end this far past its setpoint.</summary>
    private const double StartK = 0.02;

    /// <summary>The warmest supply that the weather allows and that cools every zone: trim and respond, once settled.</summary>
    public static double SupplyC(Problem problem, int step, int ahu, BuildingState start, Thermostat[] thermostats)
    {
        var coldestC = problem.Building.Ahus[ahu].SupplyTempC;
        var mildShare = Math.Clamp((WarmOutdoorC - problem.Steps[step].Site.OutdoorTempC) / (WarmOutdoorC - MildOutdoorC), 0, 1);
        var supplyC = double.Lerp(coldestC, problem.AhuAt(step, ahu).MaxSupplyC, mildShare);
        foreach (var zone in supplyC > coldestC ? problem.Topology.ZonesOf(ahu) : [])
        {
            var flowKgS = Math.Max(problem.At(step, zone).MinFlowKgS, RequestShare * problem.At(step, zone).MaxFlowKgS);
            supplyC = Simulation.RootSearch.First(
                trialC => Response(problem, step, zone, start, trialC).EndTempC(flowKgS, 0) - thermostats[zone].CoolingSetpointC,
                supplyC, coldestC);
        }

        return supplyC;
    }

    /// <summary>A fan that may stop runs only to hold or recover from a setback, and then for its least run time.</summary>
    public static bool FanRuns(
        Problem problem, int step, int ahu, BuildingState start, Thermostat[] thermostats, double runMinutes)
    {
        if (!problem.AhuAt(step, ahu).MayStop || (runMinutes > 0 && runMinutes < problem.Building.Ahus[ahu].MinRunMinutes))
            return true;

        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var driftC = Response(problem, step, zone, start, problem.Building.Ahus[ahu].SupplyTempC).EndTempC(0, 0);
            var (heatingC, coolingC, _) = thermostats[zone];
            if (driftC > coolingC + StartK || (driftC < heatingC - StartK && problem.At(step, zone).MaxReheatKw > 0)
                || start.Co2Ppm[zone] > problem.At(step, zone).MaxCo2Ppm)
            {
                return true;
            }
        }

        return false;
    }

    public static ZoneResponse Response(Problem problem, int step, int zone, BuildingState start, double supplyC) =>
        new(problem, step, zone, start, problem.Topology.WallInflowKw(zone, start.TempC), supplyC);

    /// <summary>A box's least flow. Where the damper cannot open far, it is more, so that the floor can still be held.</summary>
    public static double MinFlowKgS(Problem problem, int step, int zone)
    {
        var widest = problem.AhuAt(step, problem.Building.Zones[zone].Ahu).MaxOutdoorAirFraction;
        return widest > 0 ? problem.At(step, zone).OutdoorAirNeededKgS * Math.Max(FlowOverOutdoorAir, 1 / widest) : 0;
    }

    /// <summary>The larger of what the ventilation floor and the economizer ask for, within the damper's range.</summary>
    public static double OutdoorAirFraction(Problem problem, int step, int ahu, StepControls controls, double[] tempC)
    {
        var (limits, totalKgS, returnC) = (problem.AhuAt(step, ahu), problem.Topology.Sum(ahu, controls.FlowKgS), 0.0);
        if (totalKgS <= 0)
            return limits.MinOutdoorAirFraction;

        foreach (var zone in problem.Topology.ZonesOf(ahu))
            returnC += controls.FlowKgS[zone] / totalKgS * tempC[zone];
        var economizer = Economizer(problem.Steps[step].Site, controls.SupplyC(problem.Building, ahu), returnC);
        var wanted = Math.Max(Ventilation.FloorFraction(problem, step, ahu, controls.FlowKgS), economizer);
        return Math.Clamp(wanted, limits.MinOutdoorAirFraction, limits.MaxOutdoorAirFraction);
    }

    /// <summary>
    /// While outdoor air holds less heat than return air, mixes the two as near the supply temperature as they get.
    /// </summary>
    public static double Economizer(SiteConditions site, double supplyC, double returnC)
    {
        var savedKjPerKg = Air.SpecificHeatKjPerKgK * (returnC - site.OutdoorTempC) - Air.LatentKjPerKg(site, supplyC);
        return savedKjPerKg > 0 ? (returnC - supplyC) / (returnC - site.OutdoorTempC) : 0;
    }
}
