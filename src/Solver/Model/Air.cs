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
    private const double MagnusExponent = 17.625;
    private const double MagnusC = 243.04;

    /// <summary>Rooms should stay under 60 %, and people add about three points to what the supply air gives them.</summary>
    private const double MostSuppliedRhPct = 57;

    /// <summary>Without a forecast of humidity, warm weather has to be taken as humid.</summary>
    private const double UnknownRhPct = 70;

    /// <summary>The heat that the coil spends on drying each kilogram of outdoor air; none where humidity is unknown.</summary>
    public static double LatentKjPerKg(SiteConditions site, double supplyC) =>
        OutdoorKjPerKg(site) is { } outdoor ? Math.Max(0, outdoor - LeavingCoilKjPerKg(supplyC)) : 0;

    /// <summary>The latent heat of air that leaves a wet coil.</summary>
    public static double LeavingCoilKjPerKg(double supplyC) => VaporisationKjPerKg * HumidityRatio(supplyC, CoilLeavingRhPct);

    /// <summary>The latent heat of the outdoor air, where its humidity is known.</summary>
    public static double? OutdoorKjPerKg(SiteConditions site) =>
        site.OutdoorRhPct is { } rhPct ? VaporisationKjPerKg * HumidityRatio(site.OutdoorTempC, rhPct) : null;

    /// <summary>The warmest supply air that keeps rooms of a temperature dry; infinite if the outdoor air already does.</summary>
    public static double DryingSupplyC(SiteConditions site, double roomC)
    {
        var mostPa = VapourPa(roomC, MostSuppliedRhPct);
        if (VapourPa(site.OutdoorTempC, site.OutdoorRhPct ?? UnknownRhPct) <= mostPa)
            return double.PositiveInfinity;

        var exponent = Math.Log(mostPa / VapourPa(0, CoilLeavingRhPct));
        return MagnusC * exponent / (MagnusExponent - exponent);
    }

    /// <summary>Kilograms of water in a kilogram of dry air.</summary>
    public static double HumidityRatio(double tempC, double rhPct) =>
        0.622 / (PressurePa / VapourPa(tempC, rhPct) - 1);

    /// <summary>By the Magnus formula.</summary>
    private static double VapourPa(double tempC, double rhPct) =>
        rhPct / 100 * 610.94 * Math.Exp(MagnusExponent * tempC / (tempC + MagnusC));
}
