using NodaTime;

namespace HvacCloud.Formats.Clock;

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>A time as it was written, before a time zone or the rest of its file has had its say.</summary>
/// <param name="Local">The clock's reading; of the two that "03/04" allows, the one with the day first.</param>
internal readonly record struct Stamp(LocalDateTime Local, Offset? Offset = null)
{
    /// <summary>The other reading, where the text does not say whether the day or the month comes first.</summary>
    public LocalDateTime? IfMonthFirst { get; init; }

    /// <summary>The order that the writer must have used, where only one explains the date.</summary>
    public DateOrder? Evidence { get; init; }

    /// <summary>A zone that follows the time, such as CDT.</summary>
    public string? ZoneName { get; init; }

    /// <summary>Both readings in words, where there are two.</summary>
    public string? Doubt => IfMonthFirst is { } other
        ? $"the date could be {Times.Format(Local.Date)} (day first) or {Times.Format(other.Date)} (month first)."
        : null;

    public Stamp In(DateOrder order) =>
        this with { Local = order == DateOrder.MonthFirst ? IfMonthFirst ?? Local : Local, IfMonthFirst = null };

    /// <summary>This stamp's date, at a time of day.</summary>
    public Stamp At(TimeOfDay time) => this with
    {
        Local = Local.Date.AtMidnight().PlusNanoseconds(time.Nanoseconds),
        IfMonthFirst = IfMonthFirst?.Date.AtMidnight().PlusNanoseconds(time.Nanoseconds),
        Offset = time.Offset,
        ZoneName = time.ZoneName,
    };
}

/// <param name="Nanoseconds">Since midnight; "24:00" is a whole day.</param>
internal readonly record struct TimeOfDay(long Nanoseconds, Offset? Offset = null, string? ZoneName = null)
{
    public static TimeOfDay FromMinutes(long minutes) => new(minutes * NodaConstants.NanosecondsPerMinute);
}
