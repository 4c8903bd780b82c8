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

    /// <summary>A zone's short name, such as CDT.</summary>
    public string? Abbreviation { get; init; }

    /// <summary>Both readings in words, where there are two.</summary>
    public string? Doubt => IfMonthFirst is { } other
        ? $"the date could be {Times.Format(Local.Date)} (day first) or {Times.Format(other.Date)} (month first)."
        : null;

    public Stamp In(DateOrder order) =>
        this with { Local = order == DateOrder.MonthFirst ? IfMonthFirst ?? Local : Local, IfMonthFirst = null };
}
