using HvacCloud.Control.Data;
using HvacCloud.Formats.Importing.Trends;
using NodaTime;

namespace HvacCloud.Control.Calibration;

/// <summary>
/// One column's past. A forecast bridges gaps as best it can, but a fit must know of them, so here a value reaches little
/// further than the log's usual spacing.
/// </summary>
internal sealed class Log
{
    /// <summary>A log in which fewer of the spacings are alike records changes, and its values hold until the next.</summary>
    private const double LeastRegularShare = 0.5;

    private const double SpacingTolerance = 0.25;
    private const double LeastCoveredShare = 0.75;

    /// <summary>Hourly readings can be joined by a line; a room does too much between sparser ones.</summary>
    private static readonly Duration LongestLine = Duration.FromMinutes(75);

    private readonly List<Sample> samples;
    private readonly Instant[] times;
    private readonly Duration step, reach;

    /// <param name="samples">In the order of time. NaN marks one that is no reading.</param>
    public Log(List<Sample> samples, Duration step)
    {
        (this.samples, this.step, times) = (samples, step, [.. samples.Select(sample => sample.Time)]);
        var spacings = times.Zip(times.Skip(1), (first, next) => next - first).Order().ToArray();
        var usual = Spacing = spacings.Length > 0 ? spacings[spacings.Length / 2] : step;
        var alike = spacings.Count(spacing => Math.Abs(spacing / usual - 1) <= SpacingTolerance);
        var regular = alike >= LeastRegularShare * spacings.Length && !IsChangeLog(samples);
        reach = regular ? Duration.Max(step, usual * (1 + SpacingTolerance)) : Duration.FromDays(1);
    }

    public bool IsEmpty => samples.Count == 0;

    /// <summary>The usual time between two samples.</summary>
    public Duration Spacing { get; }

    /// <summary>From the one that holds at a time.</summary>
    public static List<Sample> SamplesOf(Series series, Instant from)
    {
        var first = Math.Max(0, series.IndexAt(from.ToUnixTimeTicks()));
        return [.. Enumerable.Range(first, series.Count - first)
            .Select(index => new Sample(series.TimeAt(index), series.ValueAt(index)))];
    }

    /// <summary>The times of the samples that are no readings.</summary>
    public IEnumerable<Instant> Refused() => samples.Where(sample => double.IsNaN(sample.Value)).Select(sample => sample.Time);

    /// <summary>A state at an instant, between the readings on both sides; NaN in a gap.</summary>
    public double StateAt(Instant time)
    {
        var index = IndexAt(time);
        if (index >= 0 && times[index] == time)
            return samples[index].Value;
        if (index < 0 || index + 1 == times.Length || times[index + 1] - times[index] > Duration.Min(reach, LongestLine))
            return double.NaN;
        return double.Lerp(
            samples[index].Value, samples[index + 1].Value, (time - times[index]) / (times[index + 1] - times[index]));
    }

    /// <summary>The mean through the step that starts at a time; NaN unless values hold for most of it.</summary>
    public double MeanFrom(Instant start)
    {
        double sum = 0, coveredShare = 0;
        var end = start + step;
        for (var index = Math.Max(0, IndexAt(start)); index < times.Length && times[index] < end; index++)
        {
            var heldUntil = Instant.Min(times[index] + reach, index + 1 < times.Length ? times[index + 1] : end);
            var share = (Instant.Min(end, heldUntil) - Instant.Max(start, times[index])) / step;
            if (share > 0 && !double.IsNaN(samples[index].Value))
                (sum, coveredShare) = (sum + share * samples[index].Value, coveredShare + share);
        }

        return coveredShare >= LeastCoveredShare ? sum / coveredShare : double.NaN;
    }

    /// <summary>A switch that is logged only as it turns can be as regular as its timer.</summary>
    private static bool IsChangeLog(List<Sample> samples) =>
        samples.DistinctBy(sample => sample.Value).Take(3).Count() <= 2
        && samples.Zip(samples.Skip(1)).Count(pair => pair.First.Value != pair.Second.Value) * 2 >= samples.Count - 1;

    private int IndexAt(Instant time) => Array.BinarySearch(times, time) is var index && index >= 0 ? index : ~index - 1;
}
