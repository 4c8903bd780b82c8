using HvacCloud.Formats.Plans;
using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>Which days are judged, beyond what the meters' <c>live</c> column says.</summary>
/// <param name="Since">Every day from here on is live.</param>
/// <param name="From">Live days that ended before this are passed over.</param>
/// <param name="To">So are those that began after this.</param>
internal readonly record struct SavingsPeriod(Instant? Since = null, Instant? From = null, Instant? To = null);

/// <summary>What the judged days would have used or cost under the building's own controls, and how much less they did.</summary>
/// <param name="Low">With <paramref name="High"/>, it bounds <paramref name="Saved"/> at 90 %.</param>
internal sealed record Saving(double Baseline, double Saved, double Low, double High)
{
    public static Saving None { get; } = new(0, 0, 0, 0);

    public static Saving Within(double baseline, double saved, double halfWidth) =>
        new(baseline, saved, saved - halfWidth, saved + halfWidth);

    public Saving Widened(double factor) => Within(Baseline, Saved, factor * (High - Saved));

    /// <summary>The bounds add up, as if the parts always erred together. A busy week raises both energy and peaks.</summary>
    public Saving Plus(Saving other) => new(Baseline + other.Baseline, Saved + other.Saved, Low + other.Low, High + other.High);
}

internal sealed record CostParts(Saving? Energy, Saving? Demand, Saving? Gas);

/// <summary>By day. The shares are of the baseline's mean, and are left out where there is no model or that mean is 0.</summary>
internal sealed record BaselineFit(double? CvRmsePct, double? NmbePct, int Days);

/// <param name="BaselineKwh">Like <paramref name="MeteredKwh"/>, over the <paramref name="Hours"/> that were read.</param>
internal sealed record SavingsDay(
    LocalDate Date, bool Live, DayKind Kind, double OutdoorTempC, double Hours, double BaselineKwh, double MeteredKwh);

internal sealed record SavingsHour(int Hour, double BaselineKw, double MeteredKw);

internal enum SavingsVerdict
{
    /// <summary>The interval holds zero, or there are too few days to give one.</summary>
    CannotTell,
    Saving,
    Loss,
}

/// <summary>A result's headline, as a list of buildings shows it.</summary>
/// <param name="At">When it was worked out.</param>
internal sealed record SavingsSummary(
    Instant At, SavingsVerdict Verdict, int JudgedDays, int? MoreDays, Saving? Cost, string? Currency, Saving? ElectricKwh)
{
    public static SavingsSummary Of(SavingsResult result, Instant at) =>
        new(at, result.Verdict, result.JudgedDays, result.MoreDays, result.Cost, result.Currency, result.ElectricKwh);
}

/// <summary>What <c>hvac savings --json</c> prints.</summary>
/// <param name="Verdict">On the money where there is a price; else on electricity, or on gas.</param>
/// <param name="Conclusion">The verdict in a few sentences.</param>
internal sealed record SavingsResult(SavingsVerdict Verdict, string Conclusion, BaselineFit Fit)
{
    /// <summary>While it cannot tell: how many more days of trial it should take, if a year will do.</summary>
    public int? MoreDays { get; init; }

    public int JudgedDays { get; init; }

    /// <summary>Whether the two sides took turns, so that a slow change of the load falls on both.</summary>
    public bool Alternating { get; init; }

    public Saving? ElectricKwh { get; init; }

    public Saving? GasKwh { get; init; }

    public Saving? Cost { get; init; }

    public CostParts? CostParts { get; init; }

    public string? Currency { get; init; }

    public IReadOnlyList<PlanWarning> Warnings { get; init; } = [];

    /// <summary>The column that the fit, the days and the working day are of.</summary>
    public string? Meter { get; init; }

    public IReadOnlyList<SavingsDay> Days { get; init; } = [];

    public IReadOnlyList<SavingsHour> WorkingDay { get; init; } = [];
}
