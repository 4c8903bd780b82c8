using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>Tells how long each of a series' intervals is, where its spacing may change and rows may be missing.</summary>
internal static class Intervals
{
    private const int Neighbours = 5;

    /// <summary>The length of the interval that one stamp starts or ends; an hour, where it is the only one.</summary>
    /// <param name="times">In order, and none twice.</param>
    /// <param name="stated">What the row itself says, by the wall clock.</param>
    public static Duration LengthAt(IReadOnlyList<Instant> times, int index, bool marksEnds, Duration? stated = null)
    {
        var own = marksEnds ? index - 1 : index;
        var usual = stated ?? MedianGap(times, own - Neighbours, own + Neighbours) ?? Duration.FromHours(1);
        if (own < 0 || own + 1 == times.Count)
            return usual;

        // Months differ in length, a clock change stretches a day, and a logger's clock wanders.
        var slack = usual.TotalDays >= 7 ? usual / 6 : usual.TotalHours >= 23 ? Duration.FromHours(1) : usual / 10;
        return times[own + 1] - times[own] is var gap && gap <= usual + slack ? gap : usual;
    }

    private static Duration? MedianGap(IReadOnlyList<Instant> times, int first, int last)
    {
        var gaps = new List<Duration>(2 * Neighbours + 1);
        for (var i = Math.Max(0, first); i <= last && i + 1 < times.Count; i++)
            gaps.Add(times[i + 1] - times[i]);
        gaps.Sort();
        return gaps.Count > 0 ? gaps[(gaps.Count - 1) / 2] : null;
    }
}
