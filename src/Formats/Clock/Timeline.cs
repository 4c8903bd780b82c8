using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Clock;

/// <summary>
/// Turns a file's stamps into instants. The hour that autumn's clock change repeats is told apart by the order of the rows:
/// within one series, the clock steps back once.
/// </summary>
/// <param name="zone">The zone of stamps without an offset; null where the user has named none.</param>
internal sealed class Timeline(string place, DateTimeZone? zone)
{
    private readonly List<(Instant? Time, string Series)> entries = [];
    private readonly Dictionary<int, Repeated> repeated = [];
    private readonly List<InputException> doubts = [];

    /// <param name="series">The zone or point that the row belongs to; each series is ordered by itself.</param>
    public void Add(Stamp stamp, string series, long? line) => entries.Add((Locate(stamp, line), series));

    /// <summary>An instant for each stamp, in the order added.</summary>
    /// <exception cref="InputException">A clock change leaves a stamp in doubt.</exception>
    public Instant[] Resolve()
    {
        var times = ResolveOrSkip(doubt => throw doubt);
        return Array.ConvertAll(times, time => time!.Value);
    }

    /// <summary>As <see cref="Resolve"/>, but null for stamps in doubt, of which the first is reported.</summary>
    public Instant?[] ResolveOrSkip(Action<InputException> report)
    {
        var times = new Instant?[entries.Count];
        for (var i = 0; i < times.Length; i++)
            times[i] = entries[i].Time;
        if (repeated.Count > 0)
        {
            foreach (var series in Enumerable.Range(0, entries.Count).GroupBy(index => entries[index].Series))
                ResolveSeries([.. series], times);
        }

        if (doubts.Count > 0)
            report(doubts[0]);
        return times;
    }

    private Instant? Locate(Stamp stamp, long? line)
    {
        if (stamp.Doubt is { } doubt)
        {
            throw new InputException(place, line, $"{doubt} Write it in one of those forms, or name a table's column "
                + "'time (dd/mm/yyyy)' or 'time (mm/dd/yyyy)'.");
        }

        if ((stamp.Offset ?? OffsetOfAbbreviation(stamp, line)) is { } offset)
            return stamp.Local.WithOffset(offset).ToInstant();

        var mapping = zone?.MapLocal(stamp.Local) ?? throw new InputException(
            place, line, $"{Times.Format(stamp.Local)} has no UTC offset. Name its time zone with --time-zone, "
                + "such as Europe/Berlin.");
        if (mapping.Count == 1)
            return mapping.Single().ToInstant();
        if (mapping.Count == 2)
            repeated[entries.Count] = new(mapping.First(), mapping.Last().ToInstant(), mapping.LateInterval.Start, line);
        else if (doubts.Count == 0)
            doubts.Add(Skipped(stamp.Local, line));
        return null;
    }

    private Offset? OffsetOfAbbreviation(Stamp stamp, long? line) => stamp.Abbreviation is not { } name
        ? null
        : ZoneAbbreviations.Find(name, stamp.Local, zone) ?? throw new InputException(
            place, line, $"the time zone {Spelling.Quote(name)} is unknown. Write an offset, such as +01:00, in its place.");

    private void ResolveSeries(int[] series, Instant?[] times)
    {
        Instant? Neighbour(int position) => position >= 0 && position < series.Length ? entries[series[position]].Time : null;

        var positions = Enumerable.Range(0, series.Length).Where(position => repeated.ContainsKey(series[position]));
        foreach (var hour in positions.GroupBy(position => repeated[series[position]].Change))
        {
            var (first, last) = (hour.First(), hour.Last());
            var rows = hour.Select(position => series[position]).ToArray();
            var (before, after) = (Neighbour(first - 1), Neighbour(last + 1));
            var forward = Split(rows, hour.Key, before, after);
            var backward = Split([.. rows.Reverse()], hour.Key, after, before);
            if (last - first + 1 == rows.Length && (forward is null) != (backward is null))
                (forward ?? backward)!.ForEach(row => times[row.Index] = row.Time);
            else
                doubts.Add(Ambiguous(repeated[rows[0]]));
        }
    }

    /// <summary>The rows' instants if they run forward in time, with one step back of the clock; otherwise null.</summary>
    private List<(int Index, Instant Time)>? Split(int[] rows, Instant change, Instant? before, Instant? after)
    {
        List<int> Steps(Func<Instant, Instant, bool> isBack) =>
            [.. Enumerable.Range(1, rows.Length - 1).Where(i => isBack(Early(rows[i - 1]), Early(rows[i])))];

        // A log may repeat a stamp, so an equal one counts as the step back only where there is no other.
        var steps = Steps((previous, next) => next < previous);
        if (steps.Count == 0)
            steps = Steps((previous, next) => next == previous);
        return steps is [var turn] && !(before > change) && !(after < change)
            ? [.. rows.Select((row, i) => (row, i < turn ? Early(row) : repeated[row].Late))]
            : null;
    }

    private Instant Early(int index) => repeated[index].Early.ToInstant();

    private InputException Skipped(LocalDateTime time, long? line) => new(place, line,
        $"{Times.Format(time)} does not exist in {zone!.Id}, where the clocks skip it. Give the times their UTC offset.");

    private InputException Ambiguous(Repeated row) => new(place, row.Line,
        $"{Times.Format(row.Early.LocalDateTime)} is ambiguous: it comes twice in {zone!.Id}, as the clocks go back, and nothing "
        + "tells which is meant. Add its UTC offset: "
        + $"{Times.Format(row.Early.ToInstant(), zone)} or {Times.Format(row.Late, zone)}.");

    private sealed record Repeated(ZonedDateTime Early, Instant Late, Instant Change, long? Line);
}
