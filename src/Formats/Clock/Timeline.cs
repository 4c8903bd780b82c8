using HvacCloud.Formats.Text;
using NodaTime;
using NodaTime.TimeZones;

namespace HvacCloud.Formats.Clock;

/// <summary>A row whose stamp a clock change leaves without one instant.</summary>
/// <param name="IsSkipped">Whether it lies in the hour that spring skips, and not in the one that autumn repeats.</param>
internal sealed record DoubtfulStamp(int Row, bool IsSkipped, Func<InputException> Error)
{
    /// <summary>Tells of the first of each kind, for a reader that goes on without them.</summary>
    public static void Report(IEnumerable<DoubtfulStamp> doubts, Action<string> warn)
    {
        foreach (var alike in doubts.GroupBy(doubt => doubt.IsSkipped))
            warn($"{alike.First().Error().Message} Rows like it are left out: {alike.Count()} in all.");
    }
}

/// <summary>
/// Turns a file's stamps into instants as they come. The hour that autumn's clock change repeats is told apart by the order of
/// the rows: within one series, the clock steps back once.
/// </summary>
/// <param name="zone">The zone of stamps without an offset; null where the user has named none.</param>
/// <param name="marksEnds">
/// Whether stamps end intervals. The one that ends with a clock change is stamped by the old clock or by the new.
/// </param>
internal sealed class Timeline(string place, DateTimeZone? zone, bool marksEnds = false)
{
    private readonly Dictionary<string, Series> allSeries = [];
    private readonly Dictionary<(string Name, int Year), DateTimeZone> namedZones = [];
    private readonly List<(string Series, int Row, Instant Time)> settled = [];
    private readonly List<DoubtfulStamp> doubts = [];

    /// <summary>Complete once <see cref="Settle"/> has been called.</summary>
    public IReadOnlyList<DoubtfulStamp> Doubts => doubts;

    /// <summary>An instant for each of one series' stamps.</summary>
    /// <exception cref="InputException">A clock change leaves a stamp in doubt.</exception>
    public Instant[] Resolve(IEnumerable<(Stamp Stamp, long? Line)> stamps)
    {
        var times = stamps.Select((entry, row) => Add(entry.Stamp, "", row, entry.Line) ?? default).ToArray();
        foreach (var (_, row, time) in Settle())
            times[row] = time;
        return doubts is [var first, ..] ? throw first.Error() : times;
    }

    /// <param name="seriesName">The zone or point that the row belongs to; each series is ordered by itself.</param>
    /// <param name="row">The caller's number for it.</param>
    /// <returns>Null where the stamp is in doubt, or later rows must settle it.</returns>
    public Instant? Add(Stamp stamp, string seriesName, int row, long? line)
    {
        if (stamp.Doubt is { } doubt)
        {
            throw new InputException(place, line, $"{doubt} Write it in one of those forms, or name a table's column "
                + "'time (dd/mm/yyyy)' or 'time (mm/dd/yyyy)'.");
        }

        if (!allSeries.TryGetValue(seriesName, out var series))
            allSeries[seriesName] = series = new(seriesName);
        var (time, repeated) = stamp.Offset is { } offset
            ? (stamp.Local.WithOffset(offset).ToInstant(), null)
            : Map(stamp, row, line);
        if (series.Hour is [var open, ..] && open.Change != repeated?.Change)
            Close(series, after: time);
        if (repeated is not null)
            series.Hour.Add(repeated);
        else
            series.Last = time ?? series.Last;
        return time;
    }

    /// <summary>The rows of repeated hours that their order has settled.</summary>
    public IReadOnlyList<(string Series, int Row, Instant Time)> Settle()
    {
        foreach (var series in allSeries.Values.Where(series => series.Hour.Count > 0))
            Close(series, after: null);
        return settled;
    }

    private (Instant? Time, Repeated? Repeated) Map(Stamp stamp, int row, long? line)
    {
        var (local, clock) = (stamp.Local, ZoneOf(stamp, line));
        var mapping = clock.MapLocal(local);
        var justBefore = marksEnds ? clock.MapLocal(local.PlusTicks(-1)) : mapping;
        if ((mapping.Count == 2 ? mapping : justBefore) is { Count: 2, EarlyInterval: var early, LateInterval: var late })
            return (null, new(row, line, clock, local.WithOffset(early.WallOffset), InstantIn(late, local), late.Start));
        if (mapping.Count == 1 || justBefore.Count == 1)
            return (InstantIn((mapping.Count == 1 ? mapping : justBefore).EarlyInterval, local), null);

        doubts.Add(new(row, IsSkipped: true, () => new(place, line,
            $"{Times.Format(local)} does not exist in {clock.Id}, where the clocks skip it. Give the times their UTC offset. "
            + $"For a log in standard time all year, an import takes --file-zone UTC{mapping.EarlyInterval.WallOffset}.")));
        return (null, null);
    }

    private static Instant InstantIn(ZoneInterval interval, LocalDateTime time) =>
        time.WithOffset(interval.WallOffset).ToInstant();

    private DateTimeZone ZoneOf(Stamp stamp, long? line)
    {
        if (stamp.ZoneName is not { } name)
        {
            return zone ?? throw new InputException(place, line,
                $"{Times.Format(stamp.Local)} has no UTC offset. Name its time zone with --time-zone, such as Europe/Berlin.");
        }

        return namedZones.TryGetValue((name, stamp.Local.Year), out var known)
            ? known
            : namedZones[(name, stamp.Local.Year)] = ZoneNames.AfterTime(name, stamp.Local.Year, zone)
                ?? throw new InputException(
                    place, line,
                    $"the time zone {Spelling.Quote(name)} is unknown. Write an offset in its place, such as +01:00.");
    }

    /// <summary>Settles a series' rows of one repeated hour, which may run forward or backward in time.</summary>
    private void Close(Series series, Instant? after)
    {
        var (rows, before) = (series.Hour, series.Last);
        series.Hour = [];
        var forward = Split(rows, before, after);
        var backward = Split([.. Enumerable.Reverse(rows)], after, before);
        if ((forward is null) != (backward is null))
            settled.AddRange((forward ?? backward)!.Select(row => (series.Name, row.Row, row.Time)));
        else
            doubts.AddRange(rows.Select(row => new DoubtfulStamp(row.Row, IsSkipped: false, () => Ambiguous(row))));
    }

    /// <summary>The rows' instants if they run forward in time, with one step back of the clock; otherwise null.</summary>
    private static List<(int Row, Instant Time)>? Split(List<Repeated> rows, Instant? before, Instant? after)
    {
        List<int> Steps(Func<Instant, Instant, bool> isBack) =>
            [.. Enumerable.Range(1, rows.Count - 1).Where(i => isBack(rows[i - 1].Early.ToInstant(), rows[i].Early.ToInstant()))];

        // A log may repeat a stamp, so an equal one counts as the step back only where there is no other.
        var steps = Steps((previous, next) => next < previous);
        if (steps.Count == 0)
            steps = Steps((previous, next) => next == previous);
        return steps is [var turn] && !(before > rows[0].Change) && !(after < rows[0].Change)
            ? [.. rows.Select((row, i) => (row.Row, i < turn ? row.Early.ToInstant() : row.Late))]
            : null;
    }

    private InputException Ambiguous(Repeated row) => new(place, row.Line,
        $"{Times.Format(row.Early.LocalDateTime)} is ambiguous: it comes twice in {row.Zone.Id}, as the clocks go back, and "
        + "nothing tells which is meant. Add its UTC offset: "
        + $"{Times.Format(row.Early.ToInstant(), row.Zone)} or {Times.Format(row.Late, row.Zone)}.");

    private sealed record Repeated(int Row, long? Line, DateTimeZone Zone, OffsetDateTime Early, Instant Late, Instant Change);

    private sealed record Series(string Name)
    {
        /// <summary>The time of the last row outside a repeated hour.</summary>
        public Instant? Last { get; set; }

        /// <summary>The rows since then.</summary>
        public List<Repeated> Hour { get; set; } = [];
    }
}
