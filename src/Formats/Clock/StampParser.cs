using System.Globalization;
using HvacCloud.Formats.Text;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Formats.Clock;

/// <summary>
/// Reads the usual spellings of a date and a time of day. It cuts a stamp into its date, clock and zone, and gives each to an
/// exact parser: a lenient one would fill in a missing year, and take 22.5 for a day in May. One parser remembers the parts that
/// it has met, since a log repeats each of them hundreds of times.
/// </summary>
internal sealed class StampParser
{
    public const int FirstYear = 1900;
    public const int LastYear = 2999;

    private const string OwnForm = "yyyy-MM-dd'T'HH:mm:sszzz";
    private const int LongestStamp = 100;
    private const int MostRemembered = 2000;

    // Counts are taken for times only from about 1980 to 2100, so that a row number or a reading is never one.
    private static readonly Bounds SpreadsheetDays = new(29_221, 73_051);
    private static readonly Bounds UnixSeconds = new(3e8, 4.1e9);

    private static readonly string[] DateForms = ["yyyy-M-d", "yy-M-d"];
    private static readonly string[] PeriodMarks = [" - ", " – ", " to ", " bis ", " ~ "];
    private static readonly DateTimeFormatInfo From1970 = new() { Calendar = new GregorianCalendar { TwoDigitYearMax = 2069 } };

    private static readonly Lazy<LocalTimePattern[]> Clocks = new(() => Array.ConvertAll(
        ["H:mm:ss;FFFFFFFFF", "H:mm", "H.mm.ss;FFFFFFFFF", "H.mm", "H'h'mm", "HHmmss;FFFFFFFFF", "HHmm", "%H", "H'h'"],
        LocalTimePattern.CreateWithInvariantCulture));

    private static readonly Lazy<OffsetPattern[]> Offsets =
        new(() => Array.ConvertAll(["+H:mm", "+HHmm", "+H"], OffsetPattern.CreateWithInvariantCulture));

    private readonly Dictionary<string, TimeOfDay?> clocks = [];
    private (string Text, Stamp Midnight)? lastDate;

    /// <returns>Null where the text is no time.</returns>
    public static Stamp? Parse(string text) => new StampParser().Read(text);

    /// <summary>The two ends of "01.01.2024 00:00 - 01.01.2024 01:00", as exchanges and utilities write an interval.</summary>
    public static (string Start, string? End) SplitPeriod(string text) =>
        text.Contains(' ') && text.Split(PeriodMarks, StringSplitOptions.TrimEntries) is [var start, var end]
        && start.Contains(':') && end.Contains(':')
            ? (start, end)
            : (text, null);

    /// <summary>An offset such as "+02", "-0800" or "+5:30".</summary>
    public static Offset? ParseOffset(string text) =>
        First(Offsets.Value, Plain(text)) is { Seconds: >= -15 * 3600 and <= 15 * 3600 } offset ? offset : null;

    /// <summary>The text with its odd spaces, minus signs and full-width digits as ASCII has them.</summary>
    public static string Plain(string text) => (System.Text.Ascii.IsValid(text) ? text : string.Concat(
        text.Select(letter => char.IsWhiteSpace(letter) ? ' ' : letter is '−' or '‑' ? '-' : Numbers.Narrow(letter))
            .Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.Format))).Trim().TrimStart('\'');

    /// <inheritdoc cref="Parse"/>
    public Stamp? Read(string text)
    {
        if (text.Length > LongestStamp)
            return null;
        var stamp = ParseOwn(text) ?? ReadSpelling(SplitPeriod(Plain(text)).Start) ?? ParseCount(Plain(text));
        return stamp?.Local.Year is >= FirstYear and <= LastYear ? stamp : null;
    }

    /// <summary>A time of day, with any zone that follows it.</summary>
    public TimeOfDay? ReadClock(string text)
    {
        if (clocks.TryGetValue(text, out var time))
            return time;
        time = text.Length > LongestStamp ? null : ParseClock(Plain(text));
        return clocks.Count < MostRemembered ? clocks[text] = time : time;
    }

    /// <summary>The form that we write, by the framework's parser, which needs no compiling when the program starts.</summary>
    private static Stamp? ParseOwn(string text) => text is [_, _, _, _, '-', .., '+' or '-', _, _, ':', _, _]
        && DateTimeOffset.TryParseExact(text, OwnForm, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            ? new(LocalDateTime.FromDateTime(time.DateTime), Offset.FromTimeSpan(time.Offset))
            : null;

    /// <summary>A spreadsheet's days, or Unix time in seconds or in thousandths of them, down to nanoseconds.</summary>
    private static Stamp? ParseCount(string text)
    {
        // A spreadsheet shows a long count as 1.77349E+12, and has then lost its minutes.
        const int ShortestWithExponent = 14;
        if (!decimal.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            || (text.Length < ShortestWithExponent && text.AsSpan().ContainsAny('e', 'E')))
            return null;
        if (SpreadsheetDays.Contains((double)count))
            return new(new LocalDateTime(1899, 12, 30, 0, 0).PlusSeconds((long)Math.Round(count * NodaConstants.SecondsPerDay)));
        for (var perSecond = 1m; perSecond <= NodaConstants.NanosecondsPerSecond; perSecond *= 1000)
        {
            if (count / perSecond is var seconds && UnixSeconds.Contains((double)seconds))
                return new(
                    Instant.FromUnixTimeTicks((long)(seconds * TimeSpan.TicksPerSecond)).InUtc().LocalDateTime, Offset.Zero);
        }

        return null;
    }

    private Stamp? ReadSpelling(string text)
    {
        var isKnown = lastDate is var (known, _) && text.StartsWith(known, StringComparison.Ordinal)
            && text.AsSpan(known.Length) is [' ' or 'T', ..];
        if (!isKnown)
        {
            text = WithYearBeforeClock(text);
            if (ParseDate(text) is not { } found)
                return null;
            lastDate = (text[..found.Length], found.Midnight);
        }

        var (date, midnight) = lastDate!.Value;
        return text.Length == date.Length ? midnight : ReadClock(text[date.Length..]) is { } time ? midnight.At(time) : null;
    }

    /// <summary>Java and C write "Sat Mar 14 12:30:00 CET 2026".</summary>
    private static string WithYearBeforeClock(string text) =>
        text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            is [_, var month, var day, [_, _, ':', ..], .., { Length: 4 } year] parts
        && year.All(char.IsAsciiDigit)
            ? string.Join(' ', [month, day, year, .. parts[3..^1]])
            : text;

    /// <summary>The date that a text begins with, and how many characters it takes.</summary>
    private static (Stamp Midnight, int Length)? ParseDate(string text)
    {
        // Ten digits are Unix seconds.
        if (Run(text, 0, char.IsAsciiDigit) is { Length: 8 or 12 or 14 } digits)
            return Midnight(digits[..4], digits[4..6], digits[6..8]) is { } packed ? (new(packed), 8) : null;

        var (fields, marks, named, at) = (new List<string>(), "", -1, 0);
        while (fields.Count < 3 && at < text.Length)
        {
            var field = Run(text, at, char.IsAsciiDigit(text[at]) ? char.IsAsciiDigit : IsWordLetter);
            at += Math.Max(1, field.Length);
            if (field is "" or "年" or "月" or "년" or "월")
            {
                marks += field.Length > 0 ? "/" : text[(at - 1)..at].Trim();
            }
            else if (char.IsAsciiDigit(field[0]))
            {
                fields.Add(field);
            }
            else if (named <= 0 && CalendarNames.Month(field) is { } month)
            {
                // Before another month's name, the first was a weekday's, as "mar." is in French.
                fields.RemoveRange(0, named + 1);
                named = fields.Count;
                fields.Add($"{month}");
            }
            else if (fields.Count == 0 ? !CalendarNames.IsWeekday(field) : !IsFiller(field))
            {
                return null;
            }
            else if (fields.Count == 0)
            {
                at += Run(text, at, letter => letter is '.' or ',' or ' ').Length;
            }
        }

        var areMarksSound = named < 0 ? marks is "--" or "//" or ".." : named < 2 && marks.All("-/.,".Contains);
        return fields is [var first, var second, var third] && areMarksSound
            && Dated(first, second, third, named, monthMayLead: marks != "..") is { } stamp
            ? (stamp, at)
            : null;
    }

    /// <param name="named">Which field is a month's name, or −1.</param>
    private static Stamp? Dated(string first, string second, string third, int named, bool monthMayLead)
    {
        if (first.Length == 4 || named >= 0)
        {
            var date = first.Length == 4 ? Midnight(first, second, third)
                : named == 0 ? Midnight(third, first, second)
                : Midnight(third, second, first);
            return date is { } only ? new(only) : null;
        }

        return (Midnight(third, second, first), monthMayLead ? Midnight(third, first, second) : null) switch
        {
            ({ } dayFirst, { } monthFirst) => new(dayFirst) { IfMonthFirst = dayFirst == monthFirst ? null : monthFirst },
            ({ } dayFirst, null) => new(dayFirst) { Evidence = DateOrder.DayFirst },
            (null, { } monthFirst) => new(monthFirst) { Evidence = DateOrder.MonthFirst },
            _ => null,
        };
    }

    private static LocalDateTime? Midnight(string year, string month, string day) =>
        DateOnly.TryParseExact($"{year}-{month}-{day}", DateForms, From1970, DateTimeStyles.None, out var date)
        && date.Year is >= FirstYear and <= LastYear
            ? LocalDate.FromDateOnly(date).AtMidnight()
            : null;

    private static TimeOfDay? ParseClock(string text)
    {
        var lead = Run(text, 0, letter => !char.IsAsciiDigit(letter));
        if (lead.Length == text.Length)
            return lead is "." or "日" or "일" ? new(0) : null;
        if (!lead.Split([' ', ',', '.', '_', ':'], StringSplitOptions.RemoveEmptyEntries).All(IsFiller) || lead.EndsWith('-'))
            return null;

        var digits = Run(text, lead.Length, letter => char.IsAsciiDigit(letter) || letter is ':' or '.' or ',' or 'h');
        var rest = text[(lead.Length + digits.Length)..].TrimStart();
        var endsDay = digits.StartsWith("24", StringComparison.Ordinal) && digits[2..].All("0:.,".Contains);
        if (First(Clocks.Value, endsDay ? "00" + digits[2..] : digits) is not { } time)
            return null;

        var half = rest[..(rest.IndexOfAny(['m', 'M']) + 1)];
        if (Spelling.Fold(half) is not (("am" or "pm") and var halfName))
            return InZone(new(endsDay ? NodaConstants.NanosecondsPerDay : time.NanosecondOfDay), rest);
        var onFullClock = time.PlusHours(time.Hour % 12 + (halfName == "pm" ? 12 : 0) - time.Hour);
        return time.Hour > 12 || endsDay ? null : InZone(new(onFullClock.NanosecondOfDay), rest[half.Length..]);
    }

    private static TimeOfDay? InZone(TimeOfDay time, string text)
    {
        var name = text.Trim(' ', '.', '(', ')', '[', ']');
        var signed = Spelling.Words(name).Split(' ')[0] is "utc" or "gmt" ? name[Math.Min(3, name.Length)..].TrimStart() : name;
        return name.ToUpperInvariant() switch
        {
            "" or "UHR" or "H" => time,
            "Z" => time with { Offset = Offset.Zero },
            _ when signed is ['+' or '-', ..] =>
                ParseOffset(signed.Split(' ', '[', '(', ')')[0]) is { } offset ? time with { Offset = offset } : null,
            { Length: >= 2 and <= 5 } and [.., 'T' or 'C' or 'Z'] and var letters when letters.All(char.IsAsciiLetter) =>
                time with { ZoneName = letters },
            _ => name.Contains('/') && DateTimeZoneProviders.Tzdb.GetZoneOrNull(name) is not null
                ? time with { ZoneName = name }
                : null,
        };
    }

    /// <summary>What languages put between the parts: "14th of March 2026 at 13:30".</summary>
    private static bool IsFiller(string word) => Spelling.Fold(word)
        is "st" or "nd" or "rd" or "th" or "er" or "of" or "de" or "t" or "at" or "um" or "a" or "om" or "kl" or "klo" or "г"
        or "日" or "일" || word == "-";

    private static bool IsWordLetter(char letter) => char.IsLetter(letter) || Spelling.IsLooseAccent(letter);

    private static string Run(string text, int start, Func<char, bool> belongs)
    {
        var end = start;
        while (end < text.Length && belongs(text[end]))
            end++;
        return text[start..end];
    }

    private static T? First<T>(IEnumerable<IPattern<T>> patterns, string text)
        where T : struct => patterns.Select(pattern => pattern.Parse(text)).FirstOrDefault(result => result.Success)?.Value;
}

/// <summary>The names of months and weekdays in many languages, which the build takes from .NET's culture data.</summary>
internal static class CalendarNames
{
    private const int ShortestMonth = 3;

    private static readonly List<string[]> Lists = Load();

    /// <summary>Programs cut names to different lengths, so every beginning counts that only one month has.</summary>
    private static readonly Dictionary<string, int> Months = Lists
        .Where(list => list[0].Contains("Month", StringComparison.Ordinal))
        .SelectMany(list => list.Select((name, month) => (Name: Spelling.Fold(name), Month: month)).Skip(1))
        .Append((Name: "mrz", Month: 3)) // Windows' German
        .SelectMany(full => Enumerable.Range(ShortestMonth, Math.Max(0, full.Name.Length - ShortestMonth + 1))
            .Select(length => (Name: full.Name[..length], full.Month, IsWhole: length == full.Name.Length)))
        .GroupBy(start => start.Name)
        .Select(alike => alike.Any(start => start.IsWhole) ? [.. alike.Where(start => start.IsWhole)] : alike.ToList())
        .Where(alike => alike.TrueForAll(start => start.Month == alike[0].Month))
        .ToDictionary(alike => alike[0].Name, alike => alike[0].Month);

    private static readonly HashSet<string> Weekdays =
    [
        .. Lists.Where(list => list[0].Contains("Day", StringComparison.Ordinal))
            .SelectMany(list => list.Skip(1).SelectMany(name => name.Split('-'))).Select(Spelling.Fold),
    ];

    /// <returns>From 1 to 12; null for a word that is no month, or is two in different languages.</returns>
    public static int? Month(string word) => Months.TryGetValue(Spelling.Fold(word), out var month) ? month : null;

    public static bool IsWeekday(string word) => Weekdays.Contains(Spelling.Fold(word));

    /// <summary>Each line is the name of one of a culture's lists, and then its entries.</summary>
    private static List<string[]> Load()
    {
        using var reader = new StreamReader(typeof(CalendarNames).Assembly.GetManifestResourceStream("calendar-names.txt")!);
        return [.. reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];
    }
}
