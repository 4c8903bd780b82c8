using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Formats.Importing.Prices;

/// <summary>A value for each hour of a weekday and of a weekend day in each month, as the rate database gives a tariff.</summary>
/// <param name="valueAt">Of a month and an hour, both from 0, and of whether the day is at the weekend.</param>
internal sealed class RateSchedule(Func<int, bool, int, double> valueAt)
{
    public const int Months = 12;
    public const int AllHours = Months * NodaConstants.HoursPerWeek;

    public RateSchedule Select(Func<int, double, double> ofMonthAndValue) =>
        new((month, isWeekend, hour) => ofMonthAndValue(month, valueAt(month, isWeekend, hour)));

    /// <summary>Each value, with the periods in which it holds, and how many of <see cref="AllHours"/> those cover.</summary>
    public IEnumerable<(double Value, List<SeasonalPeriod> Periods, int Hours)> ByValue()
    {
        var runs =
            from month in Enumerable.Range(0, Months)
            from day in Enumerable.Range(1, NodaConstants.DaysPerWeek).Cast<IsoDayOfWeek>()
            from run in Runs(month, day >= IsoDayOfWeek.Saturday)
            select new Run(run.Value, month + 1, day, run.From, run.To);
        return runs.GroupBy(run => run.Value).Select(alike => (alike.Key, Periods(alike), alike.Sum(run => run.To - run.From)));
    }

    /// <summary>Joins a month's days that have the same hours, and then the months that have the same days and hours.</summary>
    private static List<SeasonalPeriod> Periods(IEnumerable<Run> runs) =>
    [
        .. from run in runs
           group run.Day by (run.Month, run.From, run.To) into days
           group days by (days.Key.From, days.Key.To, Days: string.Join(',', days)) into months
           select new SeasonalPeriod(
               months.Count() == Months ? null : [.. months.Select(month => month.Key.Month)],
               new([.. months.First()], Clock(months.Key.From), Clock(months.Key.To))),
    ];

    private static LocalTime Clock(int hour) => LocalTime.Midnight.PlusHours(hour);

    private IEnumerable<(double Value, int From, int To)> Runs(int month, bool isWeekend)
    {
        for (int from = 0, to = 1; from < NodaConstants.HoursPerDay; to++)
        {
            if (to < NodaConstants.HoursPerDay && valueAt(month, isWeekend, to) == valueAt(month, isWeekend, from))
                continue;
            yield return (valueAt(month, isWeekend, from), from, to);
            from = to;
        }
    }

    private sealed record Run(double Value, int Month, IsoDayOfWeek Day, int From, int To);
}
