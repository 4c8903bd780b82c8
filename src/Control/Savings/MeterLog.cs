using HvacCloud.Control.Billing;
using HvacCloud.Control.Data;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>The days of one column of meters.csv that can be used, in the order of time.</summary>
/// <param name="LeftOut">Days between its first reading and its last that lack half their readings, or their weather.</param>
internal sealed record Meter(Column Column, IReadOnlyList<MeterDay> Days, Duration Interval, int LeftOut, int Implausible);

/// <summary>Lays a building's meter rows, weather and prices out by local day.</summary>
internal sealed class MeterLog
{
    /// <summary>A day is no baseline once plans were followed for this share of it.</summary>
    private const double LeastLiveShare = 0.1;

    private readonly BuildingConfig config;
    private readonly IReadOnlyList<Row> rows;
    private readonly SeriesTable site;
    private readonly SavingsPeriod period;
    private readonly Dictionary<LocalDate, (double[] Kw, double[] Hours)> live;

    public MeterLog(BuildingConfig config, IEnumerable<Row> meters, IEnumerable<Row> siteRows, SavingsPeriod period)
    {
        (this.config, this.period, rows) = (config, period, [.. meters.OrderBy(row => row.Time)]);
        site = new SeriesTable(SiteTable.Schema, [""], config.Step).Add(siteRows);
        live = ByDay(MeterReadings.Of(config, rows, MeterTable.Live).Usable);
    }

    public int DaysWith(Column column) => rows.Where(row => double.IsFinite(row[column] ?? double.NaN))
        .DistinctBy(row => row.Time.ToUnixTimeSeconds() / NodaConstants.SecondsPerDay).Count();

    /// <summary>Null where the column holds no reading.</summary>
    public Meter? Read(Column column)
    {
        var (readings, implausible) = MeterReadings.Of(config, rows, column);
        if (readings.Count == 0)
            return null;

        var byDay = ByDay(readings);
        var days = byDay.OrderBy(day => day.Key)
            .Where(day => day.Value.Hours.Sum() >= NodaConstants.HoursPerDay / 2)
            .Select(day => DayOf(day.Key, day.Value.Kw, day.Value.Hours, column))
            .OfType<MeterDay>()
            .ToList();
        var leftOut = Period.DaysBetween(byDay.Keys.Min(), byDay.Keys.Max()) + 1 - days.Count;
        var interval = Duration.FromMinutes(readings.Select(reading => reading.Length.TotalMinutes).Median());
        days.RemoveAll(day =>
            day.Live && (period.From >= config.StartOf(day.Date.PlusDays(1)) || period.To < config.StartOf(day.Date)));
        return new(column, days, interval, leftOut, implausible);
    }

    private Dictionary<LocalDate, (double[] Kw, double[] Hours)> ByDay(IEnumerable<MeterReading> readings)
    {
        var (days, quarterHour) = (new Dictionary<LocalDate, (double[] Kw, double[] Hours)>(), BillTally.DemandInterval);
        foreach (var (time, length, value) in readings)
        {
            for (var start = Slots.Of(time, quarterHour); start < time + length; start += quarterHour)
            {
                var local = start.InZone(config.TimeZone).LocalDateTime;
                if (!days.TryGetValue(local.Date, out var day))
                {
                    day = ([.. Enumerable.Repeat(double.NaN, MeterDay.Quarters)], new double[MeterDay.Quarters]);
                    days[local.Date] = day;
                }

                var quarter = local.Hour * 4 + local.Minute / 15;
                var hours = (Instant.Min(time + length, start + quarterHour) - Instant.Max(time, start)).TotalHours;
                var before = day.Kw[quarter].Or(value);
                day.Hours[quarter] += hours;
                day.Kw[quarter] = before + (value - before) * hours / day.Hours[quarter];
            }
        }

        return days;
    }

    private MeterDay? DayOf(LocalDate date, double[] kw, double[] hours, Column column)
    {
        var times = Enumerable.Range(0, MeterDay.Quarters).Select(quarter => MeterDay.TimeOf(date, quarter)).ToList();
        var ranges = times.ConvertAll(
            time => new TickRange(time.InZoneLeniently(config.TimeZone).ToInstant(), BillTally.DemandInterval));
        double[] Site(Column column) => [.. ranges.Select(range => site[0, column].Mean(range) ?? double.NaN)];

        var tempC = Site(SiteTable.OutdoorTempC);
        if (tempC.Count(double.IsFinite) < MeterDay.Quarters / 2)
            return null;

        var meanC = tempC.MeanOfKnown();
        var weather = new DayWeather(
            Array.ConvertAll(tempC, temp => temp.Or(meanC)),
            site[0, SiteTable.OutdoorTempC].Mean(new TickRange(ranges[0].From, ranges[^1].To).DayBefore) ?? meanC,
            Site(SiteTable.SolarWM2).Average().OrNull(),
            tempC.Zip(Site(SiteTable.OutdoorRhPct), VapourKpa).MeanOfKnown().OrNull());
        var gas = column == MeterTable.GasKw;
        var prices = Site(gas ? SiteTable.GasPricePerKwh : SiteTable.PricePerKwh).Zip(times, (given, time) =>
            given.OrNull() ?? (gas ? config.Tariff?.GasPricePerKwh : config.Tariff?.PriceAt(time)) ?? double.NaN);
        var isLive = IsLive(date) ?? false;
        return new(date, kw, hours, [.. prices], weather)
        {
            Live = isLive,
            FollowsOtherSide = IsLive(date.PlusDays(-1)) == !isLive,
        };
    }

    /// <summary>Null where nothing says.</summary>
    private bool? IsLive(LocalDate date)
    {
        if (config.StartOf(date.PlusDays(1)) - period.Since > Duration.FromDays(LeastLiveShare))
            return true;
        if (live.TryGetValue(date, out var day))
            return day.Kw.MeanOfKnown() > LeastLiveShare;
        return period.Since is null ? null : false;
    }

    /// <summary>By Magnus's formula.</summary>
    private static double VapourKpa(double tempC, double rhPct) =>
        rhPct / 100 * 0.6112 * Math.Exp(17.62 * tempC / (243.12 + tempC));
}
