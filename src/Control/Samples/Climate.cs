using NodaTime;

namespace HvacCloud.Control.Samples;

/// <summary>A place and a season, as a clear day that repeats.</summary>
/// <param name="Monday">The first day of a working week in the season.</param>
/// <param name="SwingK">From the mean temperature to the afternoon's highest.</param>
/// <param name="NoonSunDegrees">The sun's height at noon, in the south.</param>
/// <param name="SunKwPerM2">The direct beam.</param>
internal sealed record Climate(
    string TimeZoneId,
    LocalDate Monday,
    double MeanTempC,
    double SwingK,
    double DewPointC,
    double DaylightHours,
    double NoonSunDegrees,
    double SunKwPerM2)
{
    private const double WarmestHour = 15;
    private const double SolarNoonHour = 13;
    private const double DiffuseShare = 0.15;

    public static Climate Tropical { get; } = new("Asia/Singapore", new(2026, 5, 11), 29, 3.2, 24.5, 12, 75, 0.55);

    public static Climate HotHumid { get; } = new("America/Chicago", new(2026, 8, 10), 29.5, 4.5, 23.5, 13, 76, 0.65);

    public static Climate Summer { get; } = new("Europe/Madrid", new(2026, 6, 15), 23, 7, 10, 15, 73, 0.75);

    public static Climate Cool { get; } = new("Europe/Berlin", new(2026, 3, 9), 4.5, 4, -1, 11.5, 33, 0.4);

    public DateTimeZone TimeZone => DateTimeZoneProviders.Tzdb[TimeZoneId];

    public double TempC(double hour) => MeanTempC + SwingK * double.CosPi((hour - WarmestHour) / 12);

    /// <summary>The air keeps its water through the day, so it is driest when it is warmest.</summary>
    public double RhPct(double hour) => Math.Min(100, 100 * Math.Exp(Magnus(DewPointC) - Magnus(TempC(hour))));

    /// <summary>The sun on a wall that faces some degrees west of south.</summary>
    public double SunOnWallKwPerM2(double hour, double facingDegrees)
    {
        var fromNoon = (hour - SolarNoonHour) / DaylightHours;
        if (Math.Abs(fromNoon) >= 0.5)
            return 0;

        var brightness = double.CosPi(fromNoon);
        var heightDegrees = NoonSunDegrees * brightness;
        var incidence = double.CosPi(heightDegrees / 180) * double.CosPi(fromNoon - facingDegrees / 180);
        return SunKwPerM2 * Math.Sqrt(brightness) * (Math.Max(0, incidence) + DiffuseShare * brightness);
    }

    private static double Magnus(double tempC) => 17.625 * tempC / (tempC + 243.04);
}
