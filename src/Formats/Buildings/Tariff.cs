using NodaTime;

namespace HvacCloud.Formats.Buildings;

/// <summary>
/// A time-of-use tariff. The first period that covers a time sets its price; outside them all, the base price does.
/// </summary>
internal sealed record Tariff(string Currency, double PricePerKwh, IReadOnlyList<TariffPeriod> Periods)
{
    public double PriceAt(LocalDateTime time) =>
        Periods.FirstOrDefault(period => period.Covers(time))?.PricePerKwh ?? PricePerKwh;
}

/// <param name="Months">From 1 to 12; null for all year.</param>
internal sealed record TariffPeriod(IReadOnlyList<int>? Months, WeeklyPeriod Hours, double PricePerKwh)
{
    public bool Covers(LocalDateTime time) => Hours.StartDayOf(time) is { } day && (Months?.Contains(day.Month) ?? true);
}
