namespace HvacCloud.Control.Samples;

/// <summary>How one zone's people spend a working day. Times are hours by the wall clock.</summary>
/// <param name="AwayAtLunch">The share of them who leave for it.</param>
internal sealed record Attendance(double ArrivalHour, double DepartureHour, double AwayAtLunch)
{
    private const double LunchHour = 12.75;

    public static Attendance Draw(Random random) =>
        new(random.Between(8, 9), random.Between(17, 18.25), random.Between(0.25, 0.55));

    /// <summary>The share that is present. People trickle in and out over two hours.</summary>
    public double ShareAt(double hour) =>
        Rise(hour - ArrivalHour) * Rise(DepartureHour - hour) * (1 - AwayAtLunch * Math.Max(0, 1 - Math.Abs(hour - LunchHour)));

    private static double Rise(double hours) => (1 + double.SinPi(Math.Clamp(hours, -1, 1) / 2)) / 2;
}

internal static class RandomRanges
{
    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();
}
