using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>A meter's mean through an interval.</summary>
internal readonly record struct MeterReading(Instant Time, Duration Length, double Value);

/// <summary>What one column of meters.csv really measured, in the order of time.</summary>
/// <param name="Implausible">How many readings were taken for a fault of the meter, and so as missing.</param>
internal sealed record MeterReadings(List<MeterReading> Usable, int Implausible)
{
    /// <summary>A row holds for up to this many of its neighbours' intervals. A longer wait for the next one is a gap.</summary>
    private const double LongestWait = 1.5;
    private const int Neighbours = 5;

    /// <summary>Against the 99th percentile. A meter that was cut off reports all that it missed in one reading.</summary>
    private const double MostOverUsual = 5;

    /// <param name="rows">In the order of time.</param>
    public static MeterReadings Of(BuildingConfig config, IEnumerable<Row> rows, Column column)
    {
        var given = WithLengths([.. rows.Where(row => row[column] is not null)], column, config.Step)
            .Where(reading => double.IsFinite(reading.Value)).ToList();
        var usable = column == MeterTable.BuildingKw ? Plausible(given, config.TimeZone) : given;
        return new(usable, given.Count - usable.Count);
    }

    /// <summary>Elsewhere a row holds until the next. Here that would make up readings, so it holds for one interval.</summary>
    private static IEnumerable<MeterReading> WithLengths(List<Row> rows, Column column, Duration step)
    {
        var waits = rows.Zip(rows.Skip(1), (row, next) => (next.Time - row.Time).TotalMinutes).ToArray();
        return rows.Select((row, index) =>
        {
            var near = waits[Math.Max(0, index - Neighbours)..Math.Min(waits.Length, index + Neighbours + 1)];
            var usual = Math.Min(ArrayStatistics.MedianInplace(near).Or(step.TotalMinutes), NodaConstants.MinutesPerDay);
            var minutes = index < waits.Length && waits[index] <= LongestWait * usual ? waits[index] : usual;
            return new MeterReading(row.Time, Duration.FromMinutes(minutes), row[column]!.Value);
        });
    }

    /// <summary>
    /// Exports write 0 for a missing reading, and a building never draws nothing. But one with solar panels may, day after day,
    /// on a meter that counts only what is bought.
    /// </summary>
    private static List<MeterReading> Plausible(List<MeterReading> readings, DateTimeZone zone)
    {
        var running = readings.Where(reading => reading.Value != 0).Select(reading => reading.Time.InZone(zone).Date).ToHashSet();
        var sunMakesZeros = readings.Where(reading => reading.Value == 0)
            .Select(reading => reading.Time.InZone(zone))
            .Count(time => time is { Hour: 12, Minute: < 15 } && running.Contains(time.Date)) > running.Count / 4;
        var mostKw = MostOverUsual * readings.Select(reading => Math.Abs(reading.Value)).Percentile(99);
        return readings.FindAll(reading => reading.Value == 0
            ? sunMakesZeros && running.Contains(reading.Time.InZone(zone).Date)
            : Math.Abs(reading.Value) <= mostKw);
    }
}
