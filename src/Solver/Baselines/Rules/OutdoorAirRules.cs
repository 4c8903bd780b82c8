using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Baselines.Rules;

/// <summary>What the ventilation floor and the economizer ask of the boxes and the dampers.</summary>
internal static class OutdoorAirRules
{
    /// <summary>ASHRAE 62.1's simplified procedure sets a box's minimum flow to this multiple of its outdoor air.</summary>
    private const double FlowOverOutdoorAir = 1.5;

    /// <summary>A box's least flow. Where the damper cannot open far, it is more, so that the floor can still be held.</summary>
    public static double MinFlowKgS(Problem problem, int step, int zone)
    {
        var neededKgS = problem.At(step, zone).OutdoorAirNeededKgS;
        var widest = problem.Building.Ahus[problem.Building.Zones[zone].Ahu].MaxOutdoorAirFraction;
        return widest > 0 ? neededKgS * Math.Max(FlowOverOutdoorAir, 1 / widest) : 0;
    }

    /// <summary>The larger of the two demands, within the damper's range.</summary>
    public static double Fraction(Problem problem, int step, int index, double[] flowKgS, double[] tempC)
    {
        var ahu = problem.Building.Ahus[index];
        var totalKgS = problem.Topology.Sum(index, flowKgS);
        if (totalKgS <= 0)
            return ahu.MinOutdoorAirFraction;

        double returnC = 0, criticalShare = 0;
        foreach (var zone in problem.Topology.ZonesOf(index))
        {
            returnC += flowKgS[zone] / totalKgS * tempC[zone];
            var neededKgS = problem.At(step, zone).OutdoorAirNeededKgS;
            if (neededKgS > 0)
                criticalShare = Math.Max(criticalShare, neededKgS / Math.Max(neededKgS, flowKgS[zone]));
        }

        var usedShare = problem.OutdoorAirUsedKgS(step, index) / totalKgS;
        var floor = AhuBalance.OutdoorAirFractionFor(usedShare, criticalShare);
        var wanted = Math.Max(floor, Economizer(problem.Steps[step].Site, ahu, returnC));
        return Math.Clamp(wanted, ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
    }

    /// <summary>
    /// While outdoor air holds less heat than return air, mixes the two as near the supply temperature as they get.
    /// </summary>
    private static double Economizer(SiteConditions site, Ahu ahu, double returnC)
    {
        var savedKjPerKg = Air.SpecificHeatKjPerKgK * (returnC - site.OutdoorTempC) - Air.LatentKjPerKg(site, ahu);
        return savedKjPerKg > 0 ? (returnC - ahu.SupplyTempC) / (returnC - site.OutdoorTempC) : 0;
    }
}
