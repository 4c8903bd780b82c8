using System.Globalization;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Csv;

/// <summary>
/// A table's hours or intervals, where it numbers them. On the day of a clock change, some markets number the wall clock's
/// hours, and skip or repeat one; others count on from midnight, to 23 or to 25.
/// </summary>
internal sealed class NumberedHours
{
    private const int ExtraHour = 25;

    private readonly TimeColumns columns;
    private readonly Dictionary<LocalDate, int> lastHours = [];
    private readonly int leastHour = int.MaxValue;
    private readonly int mostHour;
    private readonly int intervalMinutes;

    /// <summary>The hour that number 25 repeats, where it comes in the night and not at the day's end.</summary>
    private readonly int? repeatedHour;

    public NumberedHours(CsvTable table, TimeColumns columns, Func<CsvRecord, LocalDate?> dateOf)
    {
        this.columns = columns;
        var (mostInterval, previous) = (0, 0);
        foreach (var record in table.RecordsAndNotes)
        {
            if (dateOf(record) is not { } date)
                continue;
            mostInterval = Math.Max(mostInterval, Number(record, columns.Interval) ?? 0);
            if (Number(record, columns.Hour) is not { } hour)
                continue;
            if (hour == ExtraHour && previous is >= 1 and <= 4)
                repeatedHour = previous;
            (leastHour, mostHour, previous) = (Math.Min(leastHour, hour), Math.Max(mostHour, hour), hour);
            lastHours[date] = Math.Max(hour, lastHours.GetValueOrDefault(date));
        }

        var isSettlement = columns.Interval is { } at && Spelling.Fold(table.Header[at]) is "settlementperiod" or "tradingperiod";
        intervalMinutes = columns.Hour is not null
            ? mostInterval <= 4 ? 15 : 5
            : mostInterval switch { <= 25 when !isSettlement => 60, <= 50 => 30, <= 100 => 15, _ => 5 };
    }

    /// <summary>Whether each day's hours run from 1 to 24; null where the file has neither a 0 nor a 24.</summary>
    public bool? CountsFromOne => columns.Hour is null || leastHour == 0 ? false
        : (IsPacked ? mostHour == 2400 : mostHour >= 24) || columns.Interval is not null ? true
        : null;

    /// <summary>Whether the hours could be either, and starting at 1 makes that a real doubt.</summary>
    public bool IsInDoubt => CountsFromOne is null && leastHour == 1 && columns.Minute is null;

    /// <summary>An interval's length, where the numbering tells it.</summary>
    public Duration? Length => columns.Interval is not null ? Duration.FromMinutes(intervalMinutes) : null;

    /// <summary>Whether hour and minute are one number, such as 1330.</summary>
    private bool IsPacked => mostHour >= 100;

    /// <summary>The stamp of a row. An hour that counts from 1 is stamped at its end, as its number says.</summary>
    public Stamp? At(Stamp date, CsvRecord record, DateTimeZone? zone, TimeSettings settings)
    {
        var day = date.Local.Date;
        Stamp Counted(int minutes) =>
            date.At(TimeOfDay.FromMinutes(minutes) with { Offset = zone is null ? null : day.AtStartOfDayInZone(zone).Offset });
        var interval = Number(record, columns.Interval);
        if (columns.Hour is null)
            return interval is >= 1 and <= 300 ? Counted((interval.Value - 1) * intervalMinutes) : null;
        if (Number(record, columns.Hour) is not { } hour)
            return null;

        var fromOne = settings.CountsHoursFromOne ?? CountsFromOne ?? false;
        var minute = IsPacked ? hour % 100
            : interval is { } number ? fromOne ? number * intervalMinutes - 60 : (number - 1) * intervalMinutes
            : columns.Minute is null ? 0 : Number(record, columns.Minute);
        hour = IsPacked ? hour / 100 : hour == ExtraHour ? repeatedHour ?? hour : hour;
        if (minute is not { } minutes || minutes > 60 || hour > ExtraHour)
            return null;

        var dayHours = zone is null ? 24 : (day.PlusDays(1).AtStartOfDayInZone(zone) - day.AtStartOfDayInZone(zone)).TotalHours;
        var lastHour = lastHours.GetValueOrDefault(day) + (fromOne ? 0 : 1);
        if (dayHours != 24 && lastHour == dayHours && repeatedHour is null)
            return Counted(60 * hour + minutes);
        var seconds = Number(record, columns.Second) ?? 0;
        return hour < ExtraHour
            ? date.At(new((60L * (60 * hour + minutes) + seconds) * NodaConstants.NanosecondsPerSecond))
            : null;
    }

    /// <summary>The number in such as "7", "7.0", "HE07" or "2*".</summary>
    private static int? Number(CsvRecord record, int? column)
    {
        var digits = (column is { } at ? record[at] : "").AsSpan().TrimStart("HE ");
        digits = digits.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? digits[..end] : digits;
        return digits.Length is > 0 and <= 4 ? int.Parse(digits, CultureInfo.InvariantCulture) : null;
    }
}
