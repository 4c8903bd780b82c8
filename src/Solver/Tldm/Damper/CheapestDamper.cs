using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Damper;

/// <summary>Where Algorithm 3 starts a damper. The paper shuts it, but cool outdoor air spares the coil.</summary>
internal static class CheapestDamper
{
    /// <summary>Power is piecewise linear in the damper, so it is least at an end of the range or where the coil is idle.</summary>
    public static double For(Ahu ahu, SiteConditions site, double returnTempC)
    {
        var idle = returnTempC > site.OutdoorTempC ? (returnTempC - ahu.SupplyTempC) / (returnTempC - site.OutdoorTempC) : 0;
        double[] candidates =
        [
            ahu.MinOutdoorAirFraction,
            Math.Clamp(idle, ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction),
            ahu.MaxOutdoorAirFraction,
        ];
        return candidates.MinBy(share => AhuBalance.PowerKw(ahu, site, share, 1, returnTempC - ahu.SupplyTempC, reheatKw: 0));
    }
}
