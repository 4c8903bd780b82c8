namespace HvacCloud.Solver.Model;

/// <summary>An AHU's heat and fresh air during one step, from the totals over its zones.</summary>
internal static class AhuBalance
{
    /// <summary>The coil's sensible load: positive when it cools, negative when it heats.</summary>
    /// <param name="returnKgSK">Σ m_i (T_i − T_supply).</param>
    public static double CoilKw(Ahu ahu, double outdoorTempC, double outdoorAirFraction, double flowKgS, double returnKgSK) =>
        Air.SpecificHeatKjPerKgK
        * (outdoorAirFraction * flowKgS * (outdoorTempC - ahu.SupplyTempC) + (1 - outdoorAirFraction) * returnKgSK);

    /// <summary>The electric power of the coil, the boxes' reheat and the fan.</summary>
    public static double PowerKw(
        Ahu ahu, SiteConditions site, double outdoorAirFraction, double flowKgS, double returnKgSK, double reheatKw)
    {
        var coilKw = CoilKw(ahu, site.OutdoorTempC, outdoorAirFraction, flowKgS, returnKgSK);
        var coolingKw = Math.Max(0, coilKw) + outdoorAirFraction * flowKgS * Air.LatentKjPerKg(site, ahu);
        var heatingKw = Math.Max(0, -coilKw) + reheatKw;
        return coolingKw / ahu.CoolingCop + heatingKw / ahu.HeatingCop + ahu.FanKwPerKgS2 * flowKgS * flowKgS;
    }

    /// <summary>Σ V_i over some zones.</summary>
    public static double OutdoorAirUsedKgS(Building building, ReadOnlySpan<int> zones, StepConditions step)
    {
        var usedKgS = 0.0;
        foreach (var zone in zones)
            usedKgS += building.Zones[zone].OutdoorAirNeededKgS(step.Zones[zone].Occupants);
        return usedKgS;
    }

    /// <summary>The share of supply air that is unused outdoor air, by ASHRAE 62.1's rule for multiple zones.</summary>
    public static double UnusedOutdoorAirShare(double outdoorAirFraction, double flowKgS, double usedKgS)
    {
        var intakeKgS = outdoorAirFraction * flowKgS;
        return intakeKgS > 0 ? Math.Max(0, 1 - (1 - outdoorAirFraction) * usedKgS / intakeKgS) : 0;
    }

    /// <summary>The same rule solved for the damper: Y = X / (1 + X − Z).</summary>
    /// <param name="usedShare">X, the outdoor air that all zones need, as a share of their flow.</param>
    /// <param name="neediestShare">Z, the largest such share of any one zone.</param>
    public static double OutdoorAirFractionFor(double usedShare, double neediestShare) =>
        neediestShare > 0 ? usedShare / (1 + usedShare - neediestShare) : 0;
}
