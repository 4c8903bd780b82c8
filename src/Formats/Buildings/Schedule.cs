using NodaTime;

namespace HvacCloud.Formats.Buildings;

/// <summary>
/// Some hours of some weekdays, by the building's wall clock. One that does not end after it starts runs past midnight into
/// the next day; so 00:00 to 00:00 is the whole day.
/// </summary>
internal sealed record WeeklyPeriod(IReadOnlyList<IsoDayOfWeek> Days, LocalTime From, LocalTime To)
{
    /// <summary>The day on which the period that covers a time began, or null where none covers it.</summary>
    public LocalDate? StartDayOf(LocalDateTime time) =>
        StartDayOnAnyWeekday(time) is { } day && Days.Contains(day.DayOfWeek) ? day : null;

    /// <summary>The same, were the period to hold on every day of the week.</summary>
    public LocalDate? StartDayOnAnyWeekday(LocalDateTime time)
    {
        var overnight = To <= From;
        return time.TimeOfDay >= From && (overnight || time.TimeOfDay < To) ? time.Date
            : overnight && time.TimeOfDay < To ? time.Date.PlusDays(-1)
            : null;
    }
}

/// <summary>When the building is in use, and the band that holds when it is not.</summary>
internal sealed record Schedule(
    IReadOnlyList<WeeklyPeriod> Occupied, IReadOnlyList<LocalDate> Holidays, double UnoccupiedMinTempC, double UnoccupiedMaxTempC)
{
    public bool IsOccupied(LocalDateTime time) =>
        Occupied.Any(period => period.StartDayOf(time) is { } day && !Holidays.Contains(day));
}
