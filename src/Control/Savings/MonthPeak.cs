using HvacCloud.Control.Billing;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>A billing month's highest quarter hour so far. Without a reading of the building's meter, only its dates.</summary>
/// <param name="Until">The first day of the next month.</param>
/// <param name="DemandCost">What the tariff's demand charges come to already.</param>
internal sealed record MonthPeak(LocalDate From, LocalDate Until, double? PeakKw = null, double? DemandCost = null)
{
    public static MonthPeak Unread(BuildingConfig config, Instant now)
    {
        var (tariff, today) = (config.Tariff ?? new Tariff("", 0, []), now.InZone(config.TimeZone).Date);
        return new(tariff.BillingMonthOf(today), tariff.NextBillingMonth(today));
    }

    /// <param name="meters">This month's, in the order of time.</param>
    public MonthPeak With(BuildingConfig config, IEnumerable<Row> meters)
    {
        var tally = new BillTally(config);
        foreach (var (time, length, kw) in MeterReadings.Of(config, meters, MeterTable.BuildingKw).Usable)
            tally.Add(new(time, length, kw, GasKw: 0, PricePerKwh: 0, GasPricePerKwh: 0));
        return tally.Months() is [var month, ..]
            ? this with { PeakKw = month.PeakElectricKw, DemandCost = month.Bill.Demand }
            : this;
    }
}
