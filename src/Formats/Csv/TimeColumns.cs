using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Csv;

/// <summary>Which of a table's columns make up a row's time.</summary>
/// <param name="Date">The column of a whole stamp or of a date; or those of the year, the month and the day.</param>
internal sealed partial record TimeColumns(params IReadOnlyList<int> Date)
{
    /// <summary>A time of day, such as 13:30.</summary>
    public int? Clock { get; init; }

    /// <summary>The hour's number, from 0 or from 1.</summary>
    public int? Hour { get; init; }

    public int? Minute { get; init; }

    public int? Second { get; init; }

    /// <summary>The interval's number, from 1: in its hour where there is one, and else in its day.</summary>
    public int? Interval { get; init; }

    public int? Zone { get; init; }

    /// <summary>Where the row's interval ends, in a table that gives both ends.</summary>
    public TimeColumns? End { get; init; }

    public IEnumerable<int> Used => Date.Concat(new[] { Clock, Hour, Minute, Second, Interval, Zone }.OfType<int>());

    /// <summary>Whether a column's name says that it holds times and nothing else, as in the folder's own tables.</summary>
    public static bool IsTimeName(string name) => name == "time" || StrictName().IsMatch(Spelling.Fold(name))
        || (name.Split('(', '[', ',', '_') is [var bare, _, ..] && StrictName().IsMatch(Spelling.Fold(bare))
            && !SaysEnd(name) && ZoneNames.In(name, StampParser.LastYear, null) is not null);

    /// <summary>Whether another program's heading suggests a time.</summary>
    public static bool SuggestsTime(string heading) => LooseName().IsMatch(Spelling.Words(heading));

    public static bool IsYearName(string heading) => YearName().IsMatch(Spelling.Fold(heading));

    /// <summary>Whether a heading says that its times end their intervals.</summary>
    public static bool SaysEnd(string heading) =>
        Spelling.Words(heading) is var words && EndWord().IsMatch(words) && !StartWord().IsMatch(words);

    public static bool SaysStart(string heading) => StartWord().IsMatch(Spelling.Words(heading));

    /// <summary>A date that is written out, and so is one whatever its column is called.</summary>
    public static bool IsDate(string cell) =>
        cell.Length >= "1.1.26".Length && Numbers.ParsePlain(cell.Replace(',', '.')) is null
        && StampParser.Parse(cell) is not null;

    /// <summary>Such as "13:30", "1 PM" or "13 - 14". A bare hour could count from 0 or from 1, and is none.</summary>
    public static bool IsClock(string cell) => ClockCell().IsMatch(cell) && StampParser.Parse(cell) is null;

    /// <summary>The columns of another program's table that hold a date or a time of day.</summary>
    public static List<int> Timed(IReadOnlyList<string> header, CsvRecord first) =>
    [
        .. Enumerable.Range(0, header.Count).Where(column => IsDate(first[column])
            || (SuggestsTime(header[column]) && (IsClock(first[column]) || StampParser.Parse(first[column]) is not null))),
    ];

    /// <summary>Finds the time in another program's table.</summary>
    /// <param name="sample">Its first rows.</param>
    /// <returns>Null where it has none.</returns>
    public static TimeColumns? Find(IReadOnlyList<string> header, IReadOnlyList<CsvRecord> sample)
    {
        var first = sample[0];
        int? Named(Regex name, Func<string, bool> holds) => Enumerable.Range(0, header.Count)
            .Where(column => holds(first[column]) && name.IsMatch(Spelling.Fold(header[column].Split('(', '[')[0])))
            .Select(column => (int?)column).FirstOrDefault();
        static bool IsCount(string cell) => CountCell().IsMatch(cell);

        // An export may also say when it was made, and what period it covers. UTC is in no doubt when the clocks change.
        var timed = Timed(header, first)
            .OrderBy(column => BookkeepingName().IsMatch(Spelling.Fold(header[column])))
            .ThenBy(column => !SuggestsTime(header[column]))
            .ThenBy(column => sample.All(row => row[column] == first[column]))
            .ThenBy(column => SaysEnd(header[column]))
            .ThenBy(column => !ZoneNames.MentionsUtc(header[column]))
            .ToList();
        var hour = Named(HourName(), IsCount);
        var counted = new TimeColumns()
        {
            Hour = hour,
            Minute = hour is null ? null : Named(MinuteName(), IsCount),
            Second = hour is null ? null : Named(SecondName(), IsCount),
            Interval = Named(IntervalName(), IsCount),
        };
        int?[] parts = [Named(YearName(), IsCount), Named(MonthName(), cell => cell.Length > 0), Named(DayName(), IsCount)];

        TimeColumns? columns;
        if (!parts.Contains(null) && !timed.Exists(column => HasTimeOfDay(first[column]) && !IsClock(first[column])))
        {
            columns = timed.FindIndex(column => IsClock(first[column])) is >= 0 and var clock
                ? new([.. parts.OfType<int>()]) { Clock = timed[clock] }
                : counted with { Date = [.. parts.OfType<int>()] };
        }
        else if (timed.Exists(column => !IsClock(first[column])))
        {
            columns = Among(timed, header, sample);
            if (columns.Clock is null && counted.Used.Any(column => NeedsCompanion(columns.Date[0], column, sample)))
                columns = counted with { Date = columns.Date };
        }
        else
        {
            return null;
        }

        var ends = timed.FindAll(column => SaysEnd(header[column]) && !columns.Used.Contains(column));
        return columns with
        {
            Zone = Named(ZoneName(), cell => cell.Length > 0),
            End = ends.Count == 0 || columns.Used.Any(column => SaysEnd(header[column])) ? null
                : ends.TrueForAll(column => IsClock(first[column])) ? new(columns.Date) { Clock = ends[0] }
                : Among(ends, header, sample),
        };
    }

    /// <summary>Of some columns of times, best first: a date with its time of day, or else the first whole stamp.</summary>
    public static TimeColumns Among(IReadOnlyList<int> timed, IReadOnlyList<string> header, IReadOnlyList<CsvRecord> sample)
    {
        if (timed.Count < 2 || sample is not [var first, ..])
            return new(timed[0]);
        var dated = timed.Where(column => StampParser.Parse(first[column]) is not null).DefaultIfEmpty(timed[0]).ToList();
        var pairs =
            from clock in timed.Where(column => IsClock(first[column])).Take(2)
            from date in dated.Take(2)
            where NeedsCompanion(date, clock, sample) || (sample.Count == 1 && IsMidnight(first[date]))
            select new TimeColumns(date) { Clock = clock };
        var ofRows = dated.Where(column => !BookkeepingName().IsMatch(Spelling.Fold(header[column]))).DefaultIfEmpty(dated[0]);
        return pairs.FirstOrDefault() ?? new(ofRows.OrderByDescending(column => HasTimeOfDay(first[column])).First());
    }

    /// <summary>
    /// Whether a column holds only dates. A spreadsheet writes those as midnights, while the hours go on beside.
    /// </summary>
    private static bool NeedsCompanion(int date, int companion, IReadOnlyList<CsvRecord> sample) => !HasTimeOfDay(sample[0][date])
        || (sample.All(row => IsMidnight(row[date])) && sample.Any(row => row[companion] != sample[0][companion]));

    private static bool IsMidnight(string cell) =>
        StampParser.Parse(cell) is not { } stamp || stamp.Local.TimeOfDay == LocalTime.Midnight;

    private static bool HasTimeOfDay(string cell) =>
        cell.Contains(':') || !IsMidnight(cell) || StampParser.Parse(cell)?.Offset is not null;

    [GeneratedRegex("^(local|utc|gmt|start)?(date|times?|timestamp|datetime|datum|zeit|uhrzeit|zeitstempel|ts)"
        + "(local|iso8601|(utc|gmt)[0-9]*|(ddmm|mmdd)y+[hms]*(a|tt)?|y+mmdd[thms]*|hhmm(ss)?)?$")]
    private static partial Regex StrictName();

    [GeneratedRegex(@"(?<!run ?|up)time|date|datum|zeit|stamp|epoch|unix|millis|yyyy|fecha|tijd|\b(utc|gmt|mtu|ts|dt|interval"
        + @"|period|start|end|ending|from|to|hours?|hora|heure|ora|data|day|tid|anfang|beginn|ende|von|bis|debut|fin)\b")]
    private static partial Regex LooseName();

    [GeneratedRegex(@"\b(end|ended|ending|ends|he|ende|bis|to|until|fin|eind|tot)\b|(hour|interval|period)end|end(time|date)")]
    private static partial Regex EndWord();

    [GeneratedRegex(@"start|begin|\b(from|hb|von|anfang|debut|van)\b")]
    private static partial Regex StartWord();

    [GeneratedRegex("revis|creat|updat|publish|export|generat|modif|insert")]
    private static partial Regex BookkeepingName();

    [GeneratedRegex(@"^'?[0-9]{1,2}(:[0-9]{2}|h[0-9]{2}|\s*[-–]\s*[0-9]{1,2}$|\s*[ap]\.?m\.?$)", RegexOptions.IgnoreCase)]
    private static partial Regex ClockCell();

    [GeneratedRegex(@"^(H|HE ?)?[0-9]{1,4}(\.0+|[*A-Za-z])?$")]
    private static partial Regex CountCell();

    [GeneratedRegex("^(year|yr|yy|yyyy|jahr|annee|ano|anno|jaar)$")]
    private static partial Regex YearName();

    [GeneratedRegex("^(month|mo|mon|mm|monat|mois|mes|mese|maand)$")]
    private static partial Regex MonthName();

    [GeneratedRegex("^(day|dy|dd|dayofmonth|tag|jour|dia|giorno|dag)$")]
    private static partial Regex DayName();

    [GeneratedRegex("^(delivery|opr|operating|trade|trading|start|end)?(hour|hr)"
        + "(end(ing)?|begin(ning)?|start(ing)?|ofday|number)?(utc|gmt|[a-z]{1,3}t)?$"
        + "|^(he|hb|hh|hhmm|stunde|heure|hora|ora|uur)$")]
    private static partial Regex HourName();

    [GeneratedRegex("^(minutes?|min|mn|mi|minuto)$")]
    private static partial Regex MinuteName();

    [GeneratedRegex("^(seconds?|sec|ss|sekunde)$")]
    private static partial Regex SecondName();

    [GeneratedRegex("^(settlement|trading|delivery)(period|interval)$|^(period|periodo|interval(number|no))$")]
    private static partial Regex IntervalName();

    [GeneratedRegex("^(timezone|tz|utcoffset|zeitzone)$")]
    private static partial Regex ZoneName();
}
