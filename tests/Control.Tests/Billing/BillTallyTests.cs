using HvacCloud.Control.Billing;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Tests.Billing;

public sealed class BillTallyTests
{
    private static readonly DateTimeZone Chicago = DateTimeZoneProviders.Tzdb["America/Chicago"];

    private static readonly SeasonalPeriod WeekdayAfternoons =
        new(null, new([.. Enumerable.Range(1, 5).Select(day => (IsoDayOfWeek)day)], new(12, 0), new(18, 0)));

    private static readonly Tariff Tariff = new("USD", 0.08, [new(WeekdayAfternoons, 0.21)])
    {
        BillingDay = 12,
        Holidays = [new(2026, 3, 10)],
        DemandCharges = [new(10, []), new(17, [WeekdayAfternoons])],
    };

    /// <summary>The test's own bill goes by the platform's time zones, and has the tariff's rules spelt out.</summary>
    [Fact]
    public void Months_AcrossABillingDayAClockChangeAndAHoliday_AgreeWithAPlainCalculation()
    {
        var (random, zone) = (new Random(1), TimeZoneInfo.FindSystemTimeZoneById("America/Chicago"));
        var tally = new BillTally(Rig.Steady().Config with { TimeZone = Chicago, Tariff = Tariff });
        double[] energy = new double[2], gas = new double[2], peak = new double[2], afternoonPeak = new double[2];
        var first = new DateTime(2026, 2, 20, 6, 0, 0, DateTimeKind.Utc);
        for (var utc = first; utc < new DateTime(2026, 3, 22); utc = utc.AddMinutes(15))
        {
            var local = TimeZoneInfo.ConvertTimeFromUtc(utc, zone);
            var (month, isHoliday) = (local >= new DateTime(2026, 3, 12) ? 1 : 0, local.Date == new DateTime(2026, 3, 10));
            var isAfternoon = !isHoliday
                && local is { DayOfWeek: not (DayOfWeek.Saturday or DayOfWeek.Sunday), Hour: >= 12 and < 18 };
            double[] kw = [.. Enumerable.Range(0, 3).Select(_ => random.NextDouble() * (isHoliday ? 300 : 100))];
            var gasKw = 40 * random.NextDouble();
            energy[month] += kw.Average() / 4 * (isAfternoon ? 0.21 : 0.08);
            gas[month] += gasKw / 4 * 0.04;
            peak[month] = Math.Max(peak[month], kw.Average());
            afternoonPeak[month] = Math.Max(afternoonPeak[month], isAfternoon ? kw.Average() : 0);

            for (var part = 0; part < kw.Length; part++)
            {
                var start = Instant.FromDateTimeUtc(utc.AddMinutes(5 * part));
                var price = Tariff.PriceAt(start.InZone(Chicago).LocalDateTime);
                tally.Add(new(start, Duration.FromMinutes(5), kw[part], gasKw, price, 0.04));
            }
        }

        var months = tally.Months();

        Assert.Equal([new LocalDate(2026, 2, 12), new LocalDate(2026, 3, 12)], months.Select(month => month.From));
        Assert.All(months.Index(), entry =>
        {
            var (i, month) = entry;
            Assert.Equal(energy[i], month.Bill.Energy, 6);
            Assert.Equal(gas[i], month.Bill.Gas, 6);
            Assert.Equal(10 * peak[i] + 17 * afternoonPeak[i], month.Bill.Demand, 6);
            Assert.Equal(peak[i], month.PeakElectricKw, 6);
        });
    }

    [Theory]
    [InlineData(2, 27, 1, 31)]
    [InlineData(2, 28, 2, 28)]
    [InlineData(3, 30, 2, 28)]
    public void BillingMonthOf_ABillingDayThatAMonthLacks_IsItsLastDay(int month, int day, int firstMonth, int firstDay) =>
        Assert.Equal(new(2026, firstMonth, firstDay), (Tariff with { BillingDay = 31 }).BillingMonthOf(new(2026, month, day)));
}
