using System.Globalization;
using System.Text.RegularExpressions;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Clock;

/// <summary>Reads the usual spellings of a date and a time of day.</summary>
internal static partial class StampParser
{
    public const int FirstYear = 1900;
    public const int LastYear = 2999;

    private const string OwnForm = "yyyy-MM-dd'T'HH:mm:sszzz";
    private const int LongestStamp = 80;
    private const int FirstTwoDigitYear = 1970;
    private const RegexOptions Options =
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
        | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    // Counts are taken for times only from about 1980 to 2100, so that a row number or a reading is never one.
    private static readonly Bounds SpreadsheetDays = new(29_221, 73_051);
    private static readonly Bounds UnixSeconds = new(3e8, 4.1e9);

    private static readonly string[] MonthNames =
        ["jan", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez"];

    /// <returns>Null where the text is no time.</returns>
    public static Stamp? Parse(string text)
    {
        if (text.Length > LongestStamp)
            return null;
        var stamp = ParseOwn(text) ?? ParseSpelling(text.Trim().TrimStart('\'')) ?? ParseCount(text) ?? ParseInterval(text);
        return stamp?.Local.Year is >= FirstYear and <= LastYear ? stamp : null;
    }

    /// <summary>An offset such as "+02", "-0800" or "+5:30".</summary>
    public static Offset? ParseOffset(string text)
    {
        if (OffsetSpelling().Match(text) is not { Success: true } match)
            return null;
        var (hours, minutes) = (Whole(match, "hours"), Whole(match, "minutes"));
        return hours > 14 || minutes > 59 ? null : Offset.FromSeconds((text[0] == '+' ? 60 : -60) * (60 * hours + minutes));
    }

    /// <summary>The form that we write, by the framework's parser, which needs no compiling when the program starts.</summary>
    private static Stamp? ParseOwn(string text) =>
        DateTimeOffset.TryParseExact(text, OwnForm, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? new(LocalDateTime.FromDateTime(time.DateTime), Offset.FromTimeSpan(time.Offset))
            : null;

    /// <summary>The start of "01.01.2024 00:00 - 01.01.2024 01:00", as power exchanges write a period.</summary>
    private static Stamp? ParseInterval(string text) =>
        text.Split(" - ") is [var start, var end] && end.Contains(':') && start.Contains(':') ? ParseSpelling(start) : null;

    private static Stamp? ParseCount(string text) => Numbers.ParsePlain(text.Replace(',', '.')) switch
    {
        { } days when SpreadsheetDays.Contains(days) =>
            new(new LocalDateTime(1899, 12, 30, 0, 0).PlusSeconds((long)Math.Round(days * NodaConstants.SecondsPerDay))),
        { } seconds when UnixSeconds.Contains(seconds) => FromUnix(1000 * seconds),
        { } milliseconds when UnixSeconds.Contains(milliseconds / 1000) => FromUnix(milliseconds),
        _ => null,
    };

    private static Stamp FromUnix(double milliseconds) =>
        new(Instant.FromUnixTimeMilliseconds((long)Math.Round(milliseconds)).InUtc().LocalDateTime, Offset.Zero);

    private static Stamp? ParseSpelling(string text)
    {
        var match = Spelled().Match(text);
        if (!match.Success || SinceMidnight(match) is not { } time || Dated(match) is not { } date)
            return null;
        var offset = match.Groups["offset"].Success ? ParseOffset(match.Groups["offset"].Value) : null;
        if (match.Groups["offset"].Success && offset is null)
            return null;
        return date with
        {
            Local = date.Local.PlusNanoseconds(time),
            IfMonthFirst = date.IfMonthFirst?.PlusNanoseconds(time),
            Offset = offset,
            Abbreviation = offset is null && match.Groups["zone"].Success ? match.Groups["zone"].Value.ToUpperInvariant() : null,
        };
    }

    private static Stamp? Dated(Match match)
    {
        var year = Whole(match, "year");
        if (match.Groups["year"].Length == 2)
            year = FirstTwoDigitYear + (year + 100 - FirstTwoDigitYear % 100) % 100;
        if (!match.Groups["first"].Success)
        {
            var month = match.Groups["name"].Success ? MonthOf(match.Groups["name"].Value) : Whole(match, "month");
            return Midnight(year, month, Whole(match, "day")) is { } date ? new(date) : null;
        }

        var (first, second) = (Whole(match, "first"), Whole(match, "second"));
        var monthMayLead = match.Groups["mark"].Value != ".";
        return (Midnight(year, second, first), monthMayLead ? Midnight(year, first, second) : null) switch
        {
            ({ } dayFirst, { } monthFirst) => new(dayFirst) { IfMonthFirst = first == second ? null : monthFirst },
            ({ } dayFirst, null) => new(dayFirst) { Evidence = DateOrder.DayFirst },
            (null, { } monthFirst) => new(monthFirst) { Evidence = DateOrder.MonthFirst },
            _ => null,
        };
    }

    private static LocalDateTime? Midnight(int year, int month, int day) =>
        year is >= FirstYear and <= LastYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new LocalDateTime(year, month, day, 0, 0)
            : null;

    private static int MonthOf(string name) =>
        1 + Array.FindIndex(MonthNames, names => names.Contains(name[..3], StringComparison.OrdinalIgnoreCase));

    /// <summary>In nanoseconds; "24:00" is the day's end.</summary>
    private static long? SinceMidnight(Match match)
    {
        var (hour, minute, second) = (Whole(match, "hour"), Whole(match, "minute"), Whole(match, "seconds"));
        if (match.Groups["half"].Success)
        {
            if (hour > 12)
                return null;
            hour = hour % 12 + (match.Groups["half"].Value is "p" or "P" ? 12 : 0);
        }

        var fraction = long.Parse(match.Groups["fraction"].Value.PadRight(9, '0'), CultureInfo.InvariantCulture);
        var time = ((hour * 60L + minute) * 60 + second) * NodaConstants.NanosecondsPerSecond + fraction;
        return minute < 60 && second < 60 && time <= NodaConstants.NanosecondsPerDay ? time : null;
    }

    private static int Whole(Match match, string group) =>
        match.Groups[group] is { Success: true } digits ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex("""
        ^( (mon|tue|wed|thu|fri|sat|sun)[a-z]* \.?,?\s+ )?
        ( (?<year>[0-9]{4}) [-/.] (?<month>[0-9]{1,2}) [-/.] (?<day>[0-9]{1,2})
        | (?<year>[0-9]{4}) (?<month>[0-9]{2}) (?<day>[0-9]{2})
        | (?<year>[0-9]{4}) [-/\s] (?<name>\p{L}{3,9}) [-/\s] (?<day>[0-9]{1,2})
        | (?<first>[0-9]{1,2}) (?<mark>[-/.]) (?<second>[0-9]{1,2}) \k<mark> (?<year>[0-9]{4}|[0-9]{2})
        | (?<day>[0-9]{1,2}) (st|nd|rd|th|\.)? [-/\s]? (?<name>\p{L}{3,9}) \.?,? [-/\s]? (?<year>[0-9]{4}|[0-9]{2})
        | (?<name>\p{L}{3,9}) \.? [-/\s]+ (?<day>[0-9]{1,2}) (st|nd|rd|th)? ,? [-/\s]+ (?<year>[0-9]{4}|[0-9]{2}) )
        ( (T|_|,?\s+(at\s+)?)
          ( (?<hour>[0-9]{1,2}) [:.] (?<minute>[0-9]{2}) ( [:.] (?<seconds>[0-9]{2}) ([.,] (?<fraction>[0-9]{1,9}))? )?
          | (?<hour>[0-9]{2}) (?<minute>[0-9]{2}) (?<seconds>[0-9]{2})?
          | (?<hour>[0-9]{1,2}) )
          \s* ( (?<half>[ap]) \.?\s?m\.? )?
          \s* ( (UTC|GMT)? (?<offset>[-+−][0-9:]{1,5}) (\s+[a-z]{3,4} | \[[\w/+-]+\])? | (?<zone>Z|[a-z]{2,3}[TCZ]) )? )?$
        """, Options)]
    private static partial Regex Spelled();

    [GeneratedRegex("^[-+−] (?<hours>[0-9]{1,2}) (:? (?<minutes>[0-9]{2}))? $", Options)]
    private static partial Regex OffsetSpelling();
}
