using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>One local day of one meter. Its arrays have a place for each quarter hour of the wall clock.</summary>
/// <param name="Kw">The mean of what was read; NaN where nothing was, until <see cref="WeeklyPattern.FillGaps"/>.</param>
/// <param name="Hours">The time that was read: none in a gap or a skipped hour, and twice as much in a repeated one.</param>
/// <param name="PricePerKwh">NaN where no price is known.</param>
internal sealed record MeterDay(LocalDate Date, double[] Kw, double[] Hours, double[] PricePerKwh, DayWeather Weather)
{
    public const int Quarters = 96;

    /// <summary>Whether plans were followed; if not, the day belongs to the baseline.</summary>
    public required bool Live { get; init; }

    /// <summary>Whether the day before was the other side's, and may have left its heat in the building.</summary>
    public required bool FollowsOtherSide { get; init; }

    public double MeteredKwh => Sum(quarter => Kw[quarter]);

    /// <summary>The integral of a power over the time that was read.</summary>
    public double Sum(Func<int, double> kwAt) =>
        Enumerable.Range(0, Quarters).Sum(quarter => Hours[quarter] > 0 ? Hours[quarter] * kwAt(quarter) : 0);

    public static LocalDateTime TimeOf(LocalDate date, int quarter) => date.AtMidnight().PlusMinutes(15 * quarter);
}

/// <param name="TempC">For each quarter hour.</param>
/// <param name="SolarWM2">The day's mean, where site.csv has it.</param>
/// <param name="VapourKpa">Likewise, the pressure of the air's water vapour.</param>
internal sealed record DayWeather(double[] TempC, double DayBeforeTempC, double? SolarWM2, double? VapourKpa)
{
    public double MeanTempC { get; } = TempC.Average();
}

internal static class KnownValues
{
    /// <summary>The mean of those that are numbers; NaN where none is.</summary>
    public static double MeanOfKnown(this IEnumerable<double> values) =>
        values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    public static double Or(this double value, double otherwise) => double.IsFinite(value) ? value : otherwise;

    public static double? OrNull(this double value) => double.IsFinite(value) ? value : null;
}
