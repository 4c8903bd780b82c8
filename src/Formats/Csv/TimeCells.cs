using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Csv;

/// <summary>What is known of a table's times from outside the table.</summary>
internal sealed record TimeSettings
{
    /// <summary>The zone of times that name none.</summary>
    public DateTimeZone? Zone { get; init; }

    /// <summary>The zone that holds whatever the file names.</summary>
    public DateTimeZone? FileZone { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether it is another program's table, whose titles and last rows are not ours to judge.</summary>
    public bool IsExport { get; init; }

    /// <summary>Whether the first hour of a day has the number 1.</summary>
    public bool? CountsHoursFromOne { get; init; }
}

/// <summary>
/// Reads a table's stamps. What one leaves open is settled by its column's name ("Time (dd/mm/yyyy)", "MTU (CET/CEST)"), by the
/// titles above the table or by the other stamps.
/// </summary>
internal sealed partial class TimeCells
{
    private const int SampleRows = 50;

    private readonly CsvTable table;
    private readonly TimeSettings settings;
    private readonly StampParser parser = new();
    private readonly Lazy<DateOrder?> order;
    private readonly Lazy<NumberedHours> numbers;
    private readonly bool hasDashedPeriods;
    private readonly bool hasPackedHours;
    private (string Text, Stamp? Stamp) last = ("", null);

    public TimeCells(CsvTable table, TimeColumns columns, TimeSettings settings)
    {
        (this.table, this.settings, Columns) = (table, settings, columns);
        Heading = string.Join(' ', columns.Used.Where(column => column != columns.Zone).Select(column => table.Header[column]));
        order = new(() => settings.DateOrder ?? HeadedOrder() ?? ObservedOrder());
        numbers = new(() => new(table, columns, record => Ordered(DateOf(record, columns))?.Local.Date));

        // "00:00-00:15" would be a time with an offset, but a file does not have three of those; nor are 2024010100 and
        // 2024010101 Unix seconds.
        var sample = table.RecordsAndNotes.Take(SampleRows).Select(record => record[columns.Clock ?? columns.Date[0]]).ToList();
        var dashed = sample.Select(cell => DashedEnd().Match(cell)).Where(end => end.Success).ToList();
        hasDashedPeriods = dashed.DistinctBy(end => end.Value).Count() > 2
            || (columns.Clock is not null && dashed.Exists(end => end.Index <= "00:00".Length));
        hasPackedHours = sample.Distinct().Count() > 1 && sample.TrueForAll(cell => PackedHour().IsMatch(cell));

        First =
            table.RecordsAndNotes.Take(SampleRows).Select(record => DateOf(record, columns)).FirstOrDefault(date => date != null);
        (Zone, ZoneSource) = settings.FileZone is { } stated ? (stated, "as --file-zone says") : FindZone();
    }

    public TimeColumns Columns { get; }

    /// <summary>The names of the columns together.</summary>
    public string Heading { get; }

    /// <summary>The first row's stamp or date, as it is written.</summary>
    public Stamp? First { get; }

    /// <summary>The zone of the stamps that have none of their own.</summary>
    public DateTimeZone? Zone { get; }

    /// <summary>Where the zone was found, for a message; null where the file names none.</summary>
    public string? ZoneSource { get; }

    /// <summary>Null where the hours are not numbered.</summary>
    public NumberedHours? Numbers => Columns.Hour is null && Columns.Interval is null ? null : numbers.Value;

    /// <summary>The order of day and month, where some date needed it.</summary>
    public DateOrder? UsedOrder => order.IsValueCreated ? order.Value : null;

    /// <summary>The table's rows with their stamps, without comments and totals, and without notes at the end.</summary>
    /// <exception cref="InputException">Any other row has no time.</exception>
    public IEnumerable<(CsvRecord Record, Stamp Stamp)> Rows(Action<string>? warn)
    {
        var (hasRows, subtotals) = (false, new List<long>());
        CsvRecord? footer = null, note = null;
        foreach (var record in table.RecordsAndNotes)
        {
            if (Read(record) is { } stamp)
            {
                if (note is { } broken)
                    throw NotATime(broken);
                if (footer is { } total)
                    subtotals.Add(total.Line);
                if (settings.IsExport && stamp.Doubt is { } doubt)
                    throw new InputException(table.Place, record.Line, $"{doubt} Add --date-order day-first or month-first.");
                (hasRows, footer) = (true, null);
                yield return (table.WithinHeader(record), stamp);
            }
            else if (!record[0].StartsWith('#'))
            {
                footer ??= hasRows && (IsTotal(record) || IsNote(record)) ? record : throw NotATime(record);
                note ??= IsTotal(record) ? null : record;
            }
        }

        if (subtotals.Count > 0)
            warn?.Invoke(
                $"{table.Place}, line {subtotals[0]}: totals are not used, here and in {subtotals.Count - 1} more places.");
        if (footer is { } first)
            warn?.Invoke($"{table.Place}, line {first.Line}: the rows from here on have no time, and are not used.");
    }

    /// <returns>Null where the row has no time.</returns>
    public Stamp? Read(CsvRecord record)
    {
        // A table by zone repeats each time for every zone.
        var isOneCell = Columns is { Date.Count: 1, Clock: null, Hour: null, Interval: null, Zone: null };
        if (!isOneCell || record[Columns.Date[0]] != last.Text)
            last = (record[Columns.Date[0]], Compose(record, Columns) is { } stamp ? WithZone(stamp, record) : null);
        return last.Stamp;
    }

    /// <summary>How long the row says that its interval is, by the wall clock.</summary>
    public Duration? LengthOf(CsvRecord record, Stamp start)
    {
        var endText = Ends(record[Columns.Clock ?? Columns.Date[0]]).End;
        var end = Columns.End is { } columns ? Compose(record, columns)
            : endText is null ? null
            : Ordered(parser.Read(endText)) ?? (parser.ReadClock(endText) is { } time ? start.At(time) : null);
        if (end is not { Local: var until })
            return Numbers?.Length;

        var length = until.WithOffset(end.Value.Offset ?? default) - start.Local.WithOffset(start.Offset ?? default);
        length += length <= Duration.Zero ? Duration.FromDays(1) : Duration.Zero;

        // Some utilities end a quarter hour at 00:14, or at 00:14:59.
        return until.Second == 59 ? length + Duration.FromSeconds(1)
            : length.Minutes % 5 == 4 ? length + Duration.FromMinutes(1)
            : length;
    }

    /// <summary>A spreadsheet's sum.</summary>
    public static bool IsTotal(CsvRecord record) =>
        TotalWord().IsMatch(Spelling.Words(record.Cells.FirstOrDefault(cell => cell.Length > 0) ?? ""));

    /// <summary>A line of prose; not a row whose time is mistyped.</summary>
    private bool IsNote(CsvRecord record) => settings.IsExport
        ? record[Columns.Date[0]] is var cell && (cell is not [>= '0' and <= '9', ..] || NumberedNote().IsMatch(cell))
        : record[0] is [not (>= '0' and <= '9'), ..]
            && (record.Cells.Count(other => other.Length > 0) == 1 || record[0].Contains(": ", StringComparison.Ordinal));

    private InputException NotATime(CsvRecord record) =>
        new(table.Place, record.Line, Times.NotATime(string.Join(' ', Columns.Used.Select(column => record[column]))));

    private Stamp? Compose(CsvRecord record, TimeColumns columns)
    {
        if (Ordered(DateOf(record, columns)) is not { } date)
            return null;
        if (columns.Clock is { } clock)
            return parser.ReadClock(Ends(record[clock]).Start) is { } time ? date.At(time) : null;
        return columns.Hour is null && columns.Interval is null ? date : numbers.Value.At(date, record, Zone, settings);
    }

    private Stamp? DateOf(CsvRecord record, TimeColumns columns)
    {
        if (columns.Date is [var year, var month, var day])
        {
            var (y, m, d) = (record[year].Split('.')[0], record[month].Split('.')[0], record[day].Split('.')[0]);
            return parser.Read($"{(y is [var tens, _] ? tens < '7' ? "20" : "19" : "")}{y}-{m}-{d}");
        }

        var cell = record[columns.Date[0]];
        return parser.Read(hasPackedHours ? cell + "00" : hasDashedPeriods && columns.Clock is null ? Ends(cell).Start : cell);
    }

    private (string Start, string? End) Ends(string cell) => hasDashedPeriods && DashedEnd().Match(cell) is { Success: true } end
        ? (cell[..end.Index], end.Groups["end"].Value)
        : StampParser.SplitPeriod(StampParser.Plain(cell));

    private Stamp? Ordered(Stamp? stamp) =>
        stamp?.IfMonthFirst is not null && order.Value is { } known ? stamp.Value.In(known) : stamp;

    private Stamp WithZone(Stamp stamp, CsvRecord record)
    {
        if (settings.FileZone is not null)
            return stamp with { ZoneName = null };
        return stamp is { Offset: null, ZoneName: null } && Columns.Zone is { } column && record[column] is [_, ..] name
            ? stamp with { Offset = OffsetIn(name), ZoneName = name }
            : stamp;
    }

    /// <summary>Such as "+01:00", "-8" or "5.5".</summary>
    private static Offset? OffsetIn(string text) => StampParser.ParseOffset(text)
        ?? (Text.Numbers.ParsePlain(text) is >= -12 and <= 14 and var hours ? Offset.FromSeconds(60 * (int)(60 * hours)) : null);

    private DateOrder? HeadedOrder() => Spelling.Fold(Heading) switch
    {
        var name when name.Contains("ddmmyy", StringComparison.Ordinal) => DateOrder.DayFirst,
        var name when name.Contains("mmddyy", StringComparison.Ordinal) => DateOrder.MonthFirst,

        // The market time unit of Europe's exchanges.
        ['m', 't', 'u', ..] => DateOrder.DayFirst,
        _ => null,
    };

    /// <summary>The order of the dates that have only one reading, if they all agree.</summary>
    private DateOrder? ObservedOrder()
    {
        var orders = table.RecordsAndNotes.Select(record => DateOf(record, Columns)?.Evidence).OfType<DateOrder>();
        return orders.Distinct().ToList() is [var only] ? only : null;
    }

    private (DateTimeZone?, string?) FindZone()
    {
        if (Heading == "time" && !settings.IsExport)
            return (settings.Zone, null);
        var year = First?.Local.Year ?? StampParser.LastYear;
        NamedZone? Named(string text) => ZoneNames.In(text, year, settings.Zone);
        if (Named(Heading) is { } headed)
            return (Settle(headed), "as the heading says");
        if (ZoneNames.MentionsUtc(Heading))
            throw table.HeaderError($"the UTC offset in {Spelling.Quote(Heading)} is not valid.");

        var keyed = table.Metadata.Where(entry => ZoneKey().IsMatch(Spelling.Fold(entry.Key)))
            .Select(entry => OffsetIn(entry.Value) is { } offset ? new(DateTimeZone.ForOffset(offset)) : Named(entry.Value));
        var said = table.Titles.SelectMany(title => title.Cells).Where(cell => ZoneSentence().IsMatch(cell)).Select(Named);
        return settings.IsExport && keyed.Concat(said).FirstOrDefault(zone => zone is not null) is { } titled
            ? (Settle(titled), "as the lines above the table say")
            : (settings.Zone, null);
    }

    /// <summary>
    /// Of a name's two meanings, the one that the rows show in spring: either they skip an hour, or they do not.
    /// </summary>
    private DateTimeZone Settle(NamedZone named)
    {
        if (named.Otherwise is not { } other || Columns.Interval is not null)
            return named.Zone;
        var (wall, steady) = named.Zone.MinOffset == named.Zone.MaxOffset ? (other, named.Zone) : (named.Zone, other);
        var (skips, previous) = (false, (LocalDateTime?)null);
        foreach (var record in table.RecordsAndNotes)
        {
            if (Compose(record, Columns)?.Local is not { } time || time == previous)
                continue;
            if (previous is { } earlier && (time.InUtc() - earlier.InUtc()).TotalHours is >= -2 and <= 2 and var hours
                && wall.GetUtcOffset(time.InZoneLeniently(wall).ToInstant()) is var offset
                && offset != wall.GetUtcOffset(earlier.InZoneLeniently(wall).ToInstant())
                && (offset == ZoneNames.StandardTimeOf(wall, time.Year).MinOffset) == (hours < 0))
            {
                // A wall clock's log may have an empty row for the hour that it skips.
                var hasValues = record.Cells.Where((cell, at) => !Columns.Used.Contains(at)).Any(
                    cell => Text.Numbers.Parse(cell) is not null);
                if (Math.Abs(hours) <= 1 && hasValues)
                    return steady;
                skips = true;
            }

            previous = time;
        }

        return skips ? wall : named.Zone;
    }

    [GeneratedRegex(@"(?<=(^|\s)[0-9]{1,2}(:[0-9]{2}){0,2})\s*[-–]\s*(?<end>[0-9]{1,2}(:[0-9]{2}){0,2})$")]
    private static partial Regex DashedEnd();

    [GeneratedRegex("^(19|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])([01][0-9]|2[0-4])$")]
    private static partial Regex PackedHour();

    [GeneratedRegex(@"^(grand |sub ?|daily |monthly )?(totals?|sum|summe|gesamt|average|avg|mean|min|max|minimum|maximum)\b")]
    private static partial Regex TotalWord();

    /// <summary>Such as "24 rows" or "1. Estimated".</summary>
    [GeneratedRegex(@"^[0-9]+[.)]? \p{L}{4}[^0-9]*$")]
    private static partial Regex NumberedNote();

    [GeneratedRegex("^(timezone|tz|utcoffset|zeitzone|fuseauhoraire)$")]
    private static partial Regex ZoneKey();

    [GeneratedRegex(@"\b(times|time ?stamps|hours\S*|dates\b.*) (are|in)\b|\btime is\b", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneSentence();
}
