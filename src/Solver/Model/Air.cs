namespace HvacCloud.Solver.Model;

/// <summary>The properties of air that the model uses, at sea level.</summary>
internal static class Air
{
    public const double SpecificHeatKjPerKgK = 1.012;
    public const double KgPerLitre = 1.2e-3;
    public const double MolarMassOverCo2 = 28.97 / 44.01;
    public const double DefaultOutdoorCo2Ppm = 400;

    private const double VaporisationKjPerKg = 2450;
    private const double PressurePa = 101_325;
    private const double CoilLeavingRhPct = 95;

    /// <summary>The heat that the coil spends on drying each kilogram of outdoor air; none where humidity is unknown.</summary>
    public static double LatentKjPerKg(SiteConditions site, Ahu ahu) => site.OutdoorRhPct is { } rhPct
        ? VaporisationKjPerKg
            * Math.Max(0, HumidityRatio(site.OutdoorTempC, rhPct) - HumidityRatio(ahu.SupplyTempC, CoilLeavingRhPct))
        : 0;

    /// <summary>Kilograms of water in a kilogram of dry air, by the Magnus formula.</summary>
    private static double HumidityRatio(double tempC, double rhPct)
    {
        var vapourPa = rhPct / 100 * 610.94 * Math.Exp(17.625 * tempC / (tempC + 243.04));
        return 0.622 * vapourPa / (PressurePa - vapourPa);
    }
}
