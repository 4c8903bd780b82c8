using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>
/// Finds the faults that only a whole log shows. What is no reading at all is left out; what is merely odd is told.
/// </summary>
internal static class TrendChecks
{
    /// <summary>A box whose flow never reaches this share of what is expected of it is dead.</summary>
    public const double DeadFlowShare = 0.1;

    /// <summary>Outdoor air changes by less than this between two samples, and by less than twice this in an hour.</summary>
    private const double OutdoorJumpK = 5;

    private const double LeastOutdoorCo2Ppm = 350;

    private static readonly Duration LongEnoughToJudge = Duration.FromDays(1);

    /// <summary>The samples that are readings.</summary>
    public static List<Sample> Clean(MappedPoint point, List<Sample> samples, DateTimeZone zone, Action<string> warn)
    {
        var column = point.Entry.Column;
        void Report(string what) => warn($"{Title(point)}: {what}");
        string Some(List<Sample> bad) =>
            $"{bad.Count} of {samples.Count} values, the first at {Times.Format(bad[0].Time, zone)},";

        var possible = Possible(column);
        if (samples.FindAll(sample => double.IsNaN(sample.Value)) is [_, ..] words)
            Report($"{Some(words)} are no numbers or are marked as faulty. They are left out.");
        if (samples.FindAll(sample => !double.IsNaN(sample.Value) && !possible.Contains(sample.Value)) is [var first, ..] absurd)
        {
            Report(
                $"{Some(absurd)} are implausible, such as {column.Name} {first.Value:G4}. They are left out. Is the unit right?");
        }

        var kept = samples
            .FindAll(sample => possible.Contains(sample.Value))
            .ConvertAll(sample => sample with { Value = Trim(column, sample.Value) });
        var pairs = kept.Zip(kept.Skip(1));
        if (pairs.Where(pair => pair.First.Time == pair.Second.Time && pair.First != pair.Second).ToList() is [_, ..] clashes)
        {
            Report($"{Some(clashes.ConvertAll(pair => pair.First))} are followed by another value for the same time, which is "
                + "used. If the rows are several points', head the column that tells them apart 'point'.");
        }

        if (column == SiteTable.OutdoorTempC && FalsePlateaus(kept) is [var plateau, ..] unreal)
        {
            Report($"{Some(unreal)} are false readings: the sensor jumps to exactly {plateau.Value:F1} °C, is stuck there and "
                + "jumps back. They are left out.");
            kept = [.. kept.Except(unreal)];
        }

        if (Oddity(column, kept) is { } oddity)
            Report(oddity);
        return kept;
    }

    /// <summary>The highest flow in one box's trends, where they are long enough to judge it by.</summary>
    public static IEnumerable<(MappedPoint Point, double KgS)> PeakFlow(IEnumerable<Trend> trends) => trends
        .Where(trend => trend.Point.Entry.Column == MeasurementTable.FlowKgS && Lasts(trend.Samples))
        .Select(trend => (trend.Point, KgS: trend.Samples.Max(sample => sample.Value)))
        .OrderByDescending(peak => peak.KgS)
        .Take(1);

    /// <summary>Tells of boxes that never deliver: by their design flow where it is known, and else by the other boxes.</summary>
    public static void ReportDeadBoxes(
        IEnumerable<(MappedPoint Point, double KgS)> boxes, BuildingConfig? building, Action<string> warn)
    {
        var peaks = boxes.OrderBy(box => box.KgS).ToList();
        var designs = building?.Model.Zones.ToDictionary(zone => zone.Id, zone => zone.MaxFlowKgS);
        foreach (var (point, peakKgS) in peaks)
        {
            var (expectedKgS, whose) = designs is null
                ? (peaks[peaks.Count / 2].KgS, "the median box reaches")
                : (designs[point.Entry.Key], "its maxFlowKgS is");
            if (peakKgS < DeadFlowShare * expectedKgS)
            {
                warn($"{Title(point)}: the box or its flow sensor looks dead. The flow never passes {peakKgS:G2} kg/s, "
                    + $"while {whose} {expectedKgS:G2}. Until it is repaired, set \"controlled\": false for the zone.");
            }
        }
    }

    public static string Title(MappedPoint point) => point.Entry.Key.Length > 0
        ? $"{Spelling.Quote(point.Source.FullName)} ({point.Entry.Column.Name} of {Spelling.Quote(point.Entry.Key)})"
        : $"{Spelling.Quote(point.Source.FullName)} ({point.Entry.Column.Name})";

    /// <summary>Wide, since judging a reading is the planner's job. These catch failure codes, such as -250 or 32767.</summary>
    private static Bounds Possible(Column column) => column.Forecast ?? column.Measure switch
    {
        Measure.Temperature => new(-50, 90),
        Measure.Concentration => new(1, 30_000),
        Measure.Fraction => new(-0.1, 1.1),
        Measure.State => new(0, 100),
        Measure.Power when MeterTable.Schema.Columns.Contains(column) => new(-1e6, 1e6),
        _ => new(-0.1, 10_000),
    };

    /// <summary>Sensors read a little past the ends of their ranges.</summary>
    private static double Trim(Column column, double value) => column.Measure switch
    {
        Measure.State => value > 0 ? 1 : 0,
        Measure.Fraction => Math.Clamp(value, 0, 1),
        Measure.Percentage => Math.Min(value, 100),
        Measure.AirFlow => Math.Max(value, 0),
        _ => value,
    };

    private static string? Oddity(Column column, List<Sample> samples)
    {
        var isSensor = column == MeasurementTable.TempC || column == MeasurementTable.Co2Ppm || column == SiteTable.OutdoorTempC;
        if (isSensor && Lasts(samples) && samples.Count > 2 && samples.TrueForAll(sample => sample.Value == samples[0].Value))
            return $"it reads {samples[0].Value:G4} throughout, so the sensor looks stuck.";
        var least = samples.Min(sample => (double?)sample.Value);
        return column == MeasurementTable.Co2Ppm && least < LeastOutdoorCo2Ppm
            ? $"it falls to {least:F0} ppm, below outdoor air, so the sensor needs calibrating."
            : null;
    }

    /// <summary>
    /// The runs of one value that are entered and left only by jumps, as when a controller puts a default in place of a lost
    /// signal. It takes two jumps to condemn a value, since one alone does not tell which of its sides is wrong.
    /// </summary>
    public static List<Sample> FalsePlateaus(List<Sample> samples)
    {
        bool IsJump(int i) => Math.Abs(samples[i].Value - samples[i - 1].Value)
            > OutdoorJumpK * Math.Max(1, 2 * (samples[i].Time - samples[i - 1].Time).TotalHours);

        var starts = Enumerable.Range(0, samples.Count).Where(i => i == 0 || samples[i].Value != samples[i - 1].Value).ToList();
        var runs = starts.Zip(starts.Skip(1).Append(samples.Count), (start, end) =>
            (Start: start, End: end, Edges: new[] { start, end }.Where(edge => edge > 0 && edge < samples.Count).ToList()));
        return [.. runs
            .Where(run => run.Edges.TrueForAll(IsJump))
            .GroupBy(run => samples[run.Start].Value)
            .Where(alike => alike.Sum(run => run.Edges.Count) >= 2)
            .SelectMany(alike => alike.SelectMany(run => samples[run.Start..run.End]))];
    }

    private static bool Lasts(List<Sample> samples) =>
        samples.Count > 0 && samples[^1].Time - samples[0].Time >= LongEnoughToJudge;
}
