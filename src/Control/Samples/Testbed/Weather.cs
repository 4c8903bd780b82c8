using NodaTime;

namespace HvacCloud.Control.Samples.Testbed;

/// <summary>Chance as a function of its arguments alone, so that every controller meets the same weather and people.</summary>
internal readonly record struct Noise(ulong Seed)
{
    /// <summary>An independent stream, by SplitMix64.</summary>
    public Noise this[long index]
    {
        get
        {
            var bits = Seed + 0x9e3779b97f4a7c15 * (ulong)(index + 1);
            bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
            bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
            return new(bits ^ (bits >> 31));
        }
    }

    public double Between(double low, double high) => low + (high - low) * (Seed >> 11) / (1L << 53);

    /// <summary>From −1 to 1, with a new value at each whole number and a smooth way between them.</summary>
    public double Smooth(double x)
    {
        var whole = (long)Math.Floor(x);
        return double.Lerp(this[whole].Between(-1, 1), this[whole + 1].Between(-1, 1), (1 - double.CosPi(x - whole)) / 2);
    }
}

/// <summary>Water in air, at sea level. The controller's formulas are not used, so that a mistake in them would show.</summary>
internal static class MoistAir
{
    public const double KjPerKgK = 1.006;
    public const double KgPerM3 = 1.19;
    public const double LatentKjPerKg = 2501;

    /// <summary>Kilograms of water in a kilogram of air with a dew point, by Buck's equation.</summary>
    public static double WaterAt(double dewPointC)
    {
        var vapourKpa = 0.61121 * Math.Exp((18.678 - dewPointC / 234.5) * dewPointC / (257.14 + dewPointC));
        return 0.62198 * vapourKpa / (101.325 - vapourKpa);
    }

    public static double RhPct(double tempC, double water) => Math.Min(100, 100 * water / WaterAt(tempC));

    public static double EnthalpyKjPerKg(double tempC, double water) => KjPerKgK * tempC + LatentKjPerKg * water;
}

/// <summary>The weather of one moment.</summary>
/// <param name="Sun">The unit vector towards the sun.</param>
internal readonly record struct Weather(
    double TempC, double Water, double BeamKwM2, double DiffuseKwM2, (double South, double West, double Up) Sun)
{
    public const string TimeZoneId = "America/New_York";
    public const double Co2Ppm = 425;

    private const double LatitudeDegrees = 40;
    private const double LongitudeDegrees = -75;
    private const double GroundReflectance = 0.2;

    public double HorizontalKwM2 => BeamKwM2 * Math.Max(0, Sun.Up) + DiffuseKwM2;

    /// <summary>A made-up year on the US east coast: cold winters, humid summers, and spells of a few days.</summary>
    /// <param name="error">0 for the truth, and 1 for a forecast a day ahead: up to 2.5 K and 40 % of the sky wrong.</param>
    public static Weather At(Instant time, Noise noise, double error = 0)
    {
        var days = time.ToUnixTimeSeconds() / (double)NodaConstants.SecondsPerDay + LongitudeDegrees / 360;
        var (year, fromNoon) = (days / 365.2422, days % 1 - 0.5);
        var cloud = Math.Clamp(0.4 + 0.7 * noise[0].Smooth(days * 1.3) + error * 0.4 * noise[1].Smooth(days * 3), 0, 1);
        var meanC = 13.5 - 12.5 * double.CosPi(2 * (year - 20 / 365.0)) + 5 * noise[2].Smooth(days / 2.7);
        var tempC = meanC + (6 - 3.5 * cloud) * double.CosPi(2 * (fromNoon - 0.125)) + error * 2.5 * noise[3].Smooth(days * 2);
        var dewPointC = Math.Min(tempC, meanC - 8.5 + 3 * cloud + 2 * noise[4].Smooth(days / 1.6));

        var (sinDeclination, cosDeclination) = double.SinCosPi(-23.44 / 180 * double.CosPi(2 * (year + 10 / 365.0)));
        var (sinLatitude, cosLatitude) = double.SinCosPi(LatitudeDegrees / 180);
        var (sinHour, cosHour) = double.SinCosPi(2 * fromNoon);
        var up = sinLatitude * sinDeclination + cosLatitude * cosDeclination * cosHour;
        var south = sinLatitude * cosDeclination * cosHour - cosLatitude * sinDeclination;

        // Meinel's clear sky. Cloud takes the beam, and gives a part of it back as diffuse light.
        var clearKwM2 = up > 0 ? 1.353 * Math.Pow(0.7, Math.Pow(up, -0.678)) : 0;
        return new(
            tempC, MoistAir.WaterAt(dewPointC), clearKwM2 * (1 - cloud), clearKwM2 * up * (0.12 + 0.2 * cloud),
            (south, cosDeclination * sinHour, up));
    }

    /// <summary>On a wall that faces some degrees west of south, and sees half the sky and half the ground.</summary>
    public double OnWallKwM2(double facingDegrees)
    {
        var (west, south) = double.SinCosPi(facingDegrees / 180);
        return BeamKwM2 * Math.Max(0, south * Sun.South + west * Sun.West)
            + (DiffuseKwM2 + GroundReflectance * HorizontalKwM2) / 2;
    }
}
