using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Meters;

/// <summary>What a meter counted or showed in one interval: kWh or kW.</summary>
internal readonly record struct MeterReading(Instant Start, Duration Length, double Value)
{
    public Instant End => Start + Length;
}

/// <summary>Makes the rows of meters.csv, which are mean powers, out of a meter's readings.</summary>
internal sealed class MeterRows(string place, DateTimeZone zone, Action<string> warn)
{
    private const int KeptDecimals = 9;

    /// <summary>A bill's period is the longest that a reading can cover.</summary>
    private static readonly Duration Longest = Duration.FromDays(100);

    /// <summary>A row holds for a day at most, which a clock change may stretch.</summary>
    private static readonly Duration LongestRow = Duration.FromHours(25);

    private readonly RowTable rows = new(MeterTable.Schema);

    /// <summary>
    /// What a register counted between its readings. Where it was not read in time, or was reset, there is a gap.
    /// </summary>
    /// <param name="counts">Each with the instant at which it was read as its start.</param>
    public static List<MeterReading> Differences(List<MeterReading> counts) =>
    [
        .. counts.Zip(counts.Skip(1))
            .Where(pair => pair.Second.Start <= pair.First.End && pair.Second.Value >= pair.First.Value)
            .Select(pair => pair.First with { Value = pair.Second.Value - pair.First.Value }),
    ];

    /// <param name="readings">In order of time.</param>
    /// <param name="unitName">As the file gave it, for where its heat content has been assumed.</param>
    public void Add(Column column, Measure measure, string unitName, List<MeterReading> readings)
    {
        if (readings.Exists(reading => reading.Length > Longest))
            throw new InputException(
                place, $"a reading covers more than {Longest.Days} days. Ask the utility for interval data.");
        foreach (var (start, length, value) in readings)
        {
            var mean = Math.Round(measure == Measure.Energy ? value / length.TotalHours : value, KeptDecimals);
            var step = length > LongestRow ? Duration.FromDays(1) : length;
            for (var time = start; time < start + length && double.IsFinite(mean); time += step)
                rows.Add(time, "", column, mean);
        }

        if (Units.IsGasVolume(unitName))
            warn($"{place}: its volumes are taken as natural gas of {Units.GasKwhPerM3:F1} kWh a m³.");
        var gaps = readings.Zip(readings.Skip(1)).Where(pair => pair.First.End < pair.Second.Start).ToList();
        if (gaps is [var (first, _), ..])
        {
            var hours = gaps.Sum(gap => (gap.Second.Start - gap.First.End).TotalHours);
            warn($"{place}: {column.Name} has {gaps.Count} gaps, of {hours:G4} hours in all, "
                + $"the first from {Times.Format(first.End, zone)}. They are not counted as zero.");
        }
    }

    public Imported Finish(string timesRead)
    {
        if (rows.MergeDuplicates().Count is > 0 and var conflicts)
            warn($"{place}: {conflicts} readings repeat a time with other values. The later are used.");
        return rows.Count > 0
            ? new(new([], [], [], []) { Meters = rows }, zone, timesRead)
            : throw new InputException(place, "it holds no readings of electricity or gas to import.");
    }
}
