using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Billing;

/// <summary>What is paid, in the tariff's currency.</summary>
internal sealed record Bill(double Energy, double Demand, double Gas)
{
    public double Total => Energy + Demand + Gas;
}

/// <summary>One billing month. A part of a month pays its demand charges in full, as it would if the rest were idle.</summary>
/// <param name="From">The month's first day.</param>
internal sealed record BillingMonth(LocalDate From, Bill Bill, double ElectricKwh, double GasKwh, double PeakElectricKw);

/// <summary>The whole building's mean power through an interval, and the prices of its energy.</summary>
internal readonly record struct MeterInterval(
    Instant Start, Duration Length, double ElectricKw, double GasKw, double PricePerKwh, double GasPricePerKwh);

/// <summary>Adds up a building's meters as its utility does. Intervals may be of any length, and come in any order.</summary>
internal sealed class BillTally(BuildingConfig config)
{
    /// <summary>Demand is the mean power of a quarter hour.</summary>
    public static Duration DemandInterval { get; } = Duration.FromMinutes(15);

    private readonly Tariff tariff = MonthPeaks.TariffOf(config);
    private readonly Dictionary<Instant, QuarterHour> quarters = [];

    public void Add(MeterInterval interval)
    {
        var end = interval.Start + interval.Length;
        for (var start = Data.Slots.Of(interval.Start, DemandInterval); start < end; start += DemandInterval)
        {
            var hours = (Instant.Min(end, start + DemandInterval) - Instant.Max(interval.Start, start)).TotalHours;
            var (electricKwh, gasKwh) = (interval.ElectricKw * hours, interval.GasKw * hours);
            var sum = quarters.GetValueOrDefault(start);
            quarters[start] = new(
                sum.ElectricKwh + electricKwh,
                sum.GasKwh + gasKwh,
                sum.EnergyCost + electricKwh * interval.PricePerKwh,
                sum.GasCost + gasKwh * interval.GasPricePerKwh);
        }
    }

    /// <summary>In the order of time.</summary>
    public IReadOnlyList<BillingMonth> Months() =>
    [
        .. from quarter in quarters
           orderby quarter.Key
           let time = quarter.Key.InZone(config.TimeZone).LocalDateTime
           group (time, quarter.Value) by tariff.BillingMonthOf(time.Date) into month
           select Sum(month.Key, [.. month]),
    ];

    private BillingMonth Sum(LocalDate from, List<(LocalDateTime Time, QuarterHour Use)> month)
    {
        double PeakKw(DemandCharge charge) =>
            month.Max(quarter => tariff.Charges(charge, quarter.Time) ? Math.Max(0, quarter.Use.ElectricKw) : 0);

        var demand = tariff.DemandCharges.Sum(charge => charge.PricePerKw * PeakKw(charge));
        return new(
            from,
            new Bill(month.Sum(quarter => quarter.Use.EnergyCost), demand, month.Sum(quarter => quarter.Use.GasCost)),
            month.Sum(quarter => quarter.Use.ElectricKwh),
            month.Sum(quarter => quarter.Use.GasKwh),
            month.Max(quarter => quarter.Use.ElectricKw));
    }

    private readonly record struct QuarterHour(double ElectricKwh, double GasKwh, double EnergyCost, double GasCost)
    {
        public double ElectricKw => ElectricKwh / DemandInterval.TotalHours;
    }
}
