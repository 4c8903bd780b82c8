using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using MathNet.Numerics.Distributions;
using NodaTime;

namespace HvacCloud.Testing;

/// <summary>
/// A made-up school's meter, with what no time-of-week model knows: holidays, vacations, busy weeks, drift and gaps. The seed
/// draws its size, its season and its weather. Both sides are known for every day, so the true saving is too.
/// </summary>
internal sealed class MeteredSchool
{
    private readonly List<(ZonedDateTime Time, double TempC, double OwnKw, double HvacKw, bool Read)> intervals = [];

    /// <param name="troubled">Whether it has holidays, vacations, drift and gaps.</param>
    public MeteredSchool(int seed, int days, int minutes = 60, bool troubled = true, LocalDate? first = null)
    {
        var random = new Random(seed);
        double Between(double least, double most) => least + (most - least) * random.NextDouble();
        double Noise(double deviation) => Normal.Sample(random, 0, deviation);

        (First, Interval) = (first ?? new LocalDate(2025, 1, 1).PlusDays(random.Next(365)), Duration.FromMinutes(minutes));
        double baseKw = Between(15, 45), lessonsKw = Between(40, 70);
        double coolingKwPerK = Between(1, 4), heatingKwPerK = Between(0, 1);
        double trend = troubled ? Noise(0.1 / 365) : 0, vacationUse = Between(0.05, 0.5);
        double spellK = Noise(3), busy = 0, drift = 1;
        foreach (var date in Enumerable.Range(0, days).Select(First.PlusDays))
        {
            (spellK, busy) = (0.75 * spellK + Noise(2), 0.7 * busy + Noise(0.04));
            drift += troubled ? trend + Noise(0.002) : 0;
            var use = (1 + busy + Noise(0.03)) * (date.DayOfWeek >= IsoDayOfWeek.Saturday ? (random.Next(8) == 0 ? 0.25 : 0)
                : troubled && random.Next(30) == 0 ? 0.05
                : troubled && IsVacation(date) ? vacationUse * Between(0.7, 1.3)
                : date.DayOfWeek == IsoDayOfWeek.Friday ? 0.9 : 1);
            var (gapFrom, gapHours) = (random.Next(24), troubled && random.Next(8) == 0 ? random.Next(1, 30) : 0);
            for (var time = date.AtStartOfDayInZone(Config.TimeZone); time.Date == date; time += Interval)
            {
                var hour = time.Hour + time.Minute / 60.0;
                var tempC = 13 - 11 * double.CosPi((date.DayOfYear - 20) / 182.5) + spellK + 5 * double.CosPi((hour - 15) / 12);
                var open = use * Math.Clamp(Math.Min(hour - 6, 18 - hour) / 2, 0, 1);
                var weatherKw = coolingKwPerK * double.Hypot(2, Math.Max(0, tempC - 16))
                    + heatingKwPerK * Math.Max(0, 12 - tempC);
                var hvacKw = 5 + (0.15 + open) * weatherKw;
                var ownKw = (drift * (baseKw + open * lessonsKw) + hvacKw) * (1 + Noise(0.03));
                intervals.Add((time, tempC, ownKw, hvacKw, Read: hour < gapFrom || hour >= gapFrom + gapHours));
            }
        }
    }

    /// <summary>With no schedule, and a tariff of two prices and two demand charges.</summary>
    public static BuildingConfig Config { get; } = new(
        "school", DateTimeZoneProviders.Tzdb["America/Chicago"], RandomBuildings.Make(seed: 0).Building)
    {
        Tariff = new("USD", 0.08, [new(Afternoons, 0.2)]) { DemandCharges = [new(10, []), new(15, [Afternoons])] },
    };

    public LocalDate First { get; }

    public Duration Interval { get; }

    public IReadOnlyList<Row> Site =>
        [.. intervals.Select(interval => SiteTable.Schema.RowOf(interval.Time.ToInstant(), "", interval.TempC))];

    private static SeasonalPeriod Afternoons =>
        new(null, new([.. Enumerable.Range(1, 5).Select(day => (IsoDayOfWeek)day)], new(12, 0), new(18, 0)));

    /// <param name="hvacSaved">The share of the HVAC's power that a live day saves.</param>
    public List<Row> Meters(Func<LocalDate, bool> isLive, double hvacSaved) =>
    [
        .. from interval in intervals
           where interval.Read
           let live = isLive(interval.Time.Date) ? 1 : 0
           select MeterTable.Schema.RowOf(
               interval.Time.ToInstant(), "", interval.OwnKw - live * hvacSaved * interval.HvacKw, null, null, live),
    ];

    private static bool IsVacation(LocalDate date) => date.DayOfYear is < 6 or (> 88 and < 98) or (> 160 and < 228) or > 354;
}
