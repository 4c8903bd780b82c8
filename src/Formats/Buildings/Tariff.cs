using NodaTime;

namespace HvacCloud.Formats.Buildings;

/// <summary>
/// A time-of-use tariff. The first period that covers a time sets its price; outside them all, the base price does.
/// </summary>
internal sealed record Tariff(string Currency, double PricePerKwh, IReadOnlyList<TariffPeriod> Periods)
{
    public double? GasPricePerKwh { get; init; }

    /// <summary>The day of the month on which a billing month begins; in a shorter month, its last day.</summary>
    public int BillingDay { get; init; } = 1;

    /// <summary>Days that are billed as Sundays.</summary>
    public IReadOnlyList<LocalDate> Holidays { get; init; } = [];

    public IReadOnlyList<DemandCharge> DemandCharges { get; init; } = [];

    public double PriceAt(LocalDateTime time) =>
        Periods.FirstOrDefault(period => Covers(period.When, time))?.PricePerKwh ?? PricePerKwh;

    /// <summary>Whether the power at a time counts towards a demand charge.</summary>
    public bool Charges(DemandCharge charge, LocalDateTime time) =>
        charge.Periods.Count == 0 || charge.Periods.Any(period => Covers(period, time));

    /// <summary>The first day of the billing month that holds a day.</summary>
    public LocalDate BillingMonthOf(LocalDate day) =>
        BillingDayIn(day) is var first && first <= day ? first : BillingDayIn(day.PlusMonths(-1));

    /// <summary>The first day of the billing month after the one that holds a day.</summary>
    public LocalDate NextBillingMonth(LocalDate day) => BillingDayIn(BillingMonthOf(day).PlusMonths(1));

    private LocalDate BillingDayIn(LocalDate month) =>
        new(month.Year, month.Month, Math.Min(BillingDay, month.Calendar.GetDaysInMonth(month.Year, month.Month)));

    private bool Covers(SeasonalPeriod period, LocalDateTime time) =>
        period.Hours.StartDayOnAnyWeekday(time) is { } day
        && period.Hours.Days.Contains(Holidays.Contains(day) ? IsoDayOfWeek.Sunday : day.DayOfWeek)
        && (period.Months?.Contains(day.Month) ?? true);
}

/// <summary>Some hours of the week, in some months.</summary>
/// <param name="Months">From 1 to 12; null for all year.</param>
internal sealed record SeasonalPeriod(IReadOnlyList<int>? Months, WeeklyPeriod Hours);

internal sealed record TariffPeriod(SeasonalPeriod When, double PricePerKwh);

/// <summary>Paid once a billing month, on the whole building's highest quarter hour.</summary>
/// <param name="Periods">When the peak counts; with none, at any time.</param>
internal sealed record DemandCharge(double PricePerKw, IReadOnlyList<SeasonalPeriod> Periods);
