using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Importing.Weather;

/// <summary>Lays a typical year's weather, whose months come from different years, on one year.</summary>
internal static class TypicalYear
{
    private const int MostDays = 366;
    private const int FewestSourceYears = 3;

    /// <summary>
    /// A table's rows on the year that the user names, or on this one; as they are, if they are no typical year.
    /// </summary>
    public static Imported Lay(Imported read, string place, ImportOptions options)
    {
        var rows = read.Tables.Site;
        var clock = ZoneNames.StandardTimeOf(read.Zone, Math.Min(rows[0].Time.InUtc().Year, StampParser.LastYear));

        // Hour 24 of a month's last day is a day of its own here, and so each month may have one more.
        var days = rows.Select(row => row.Time.InZone(clock).Date).Distinct().ToList();
        var sameDays = days.CountBy(day => (day.Month, day.Day)).Count(alike => alike.Value > 1);
        if (days.DistinctBy(day => day.Year).Count() < FewestSourceYears || sameDays > 2 * 12 || days.Count > MostDays + 2 * 12)
        {
            if (options.Year is not null)
                options.Warn($"--year is not used, since {place} has dates of its own.");
            return read;
        }

        var year = options.YearFor(place);
        var laid = new RowTable(SiteTable.Schema);
        var dated = rows.Select(row => (Row: row, Time: row.Time.InZone(clock).LocalDateTime));
        foreach (var ((row, time), date) in OnDays(dated, one => (year, one.Time.Month, one.Time.Day), place, options.Warn))
            laid.Add(date.At(time.TimeOfDay).InZoneStrictly(clock).ToInstant(), "", row.Values);
        laid.MergeDuplicates();
        return read with { Tables = read.Tables with { Site = laid } };
    }

    /// <summary>Gives a leap year its 29 February, and takes that day from any other.</summary>
    public static List<(T Record, LocalDate Date)> OnDays<T>(
        IEnumerable<T> records, Func<T, (int Year, int Month, int Day)> dayOf, string place, Action<string> warn)
    {
        var byFit = records.ToLookup(record => dayOf(record) is not (var year, 2, 29) || DateTime.IsLeapYear(year));
        if (byFit.Contains(false))
            warn($"{place}: 29 February is left out, since the year has none.");
        var dated = (from record in byFit[true]
                     let day = dayOf(record)
                     select (Record: record, Date: new LocalDate(day.Year, day.Month, day.Day))).ToList();

        var counts = dated.CountBy(one => one.Date).ToDictionary();
        bool LacksNextDay(LocalDate day) => day is { Month: 2, Day: 28 } && DateTime.IsLeapYear(day.Year)
            && 2 * counts.GetValueOrDefault(day.PlusDays(1)) < counts.GetValueOrDefault(day)
            && counts.ContainsKey(day.PlusDays(2));
        var copies = dated.Where(one => LacksNextDay(one.Date)).Select(one => one with { Date = one.Date.PlusDays(1) }).ToList();
        if (copies.Count > 0)
            warn($"{place} has no 29 February, so that day is given the weather of the 28th.");
        return [.. dated.Where(one => copies.Count == 0 || !LacksNextDay(one.Date.PlusDays(-1))), .. copies];
    }
}
