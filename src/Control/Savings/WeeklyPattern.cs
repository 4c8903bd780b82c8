using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace HvacCloud.Control.Savings;

internal enum DayKind
{
    Working,
    Weekend,

    /// <summary>A day off on a working weekday.</summary>
    Holiday,
}

/// <summary>When a building is in use, as its meter shows it. Few schedules list a school's vacations.</summary>
internal sealed class WeeklyPattern
{
    // On the way from a day off (0) to a working day (1): the most that a single holiday has, and a vacation. A vacation is
    // judged with the days around it, so that it is not split between the kinds by which side ran each day.
    private const double MostHolidayUse = 0.35;
    private const double MostVacationUse = 0.6;
    private const double MostUseInVacation = 0.7;
    private const int VacationReach = 3;

    private const int LeastPeers = 10;

    private readonly HashSet<IsoDayOfWeek> weekend;
    private readonly HashSet<LocalDate> holidays;

    public WeeklyPattern(Schedule? schedule, Meter meter)
    {
        weekend = schedule is { Occupied.Count: > 0 }
            ? [.. Weekdays.Except(schedule.Occupied.SelectMany(period => period.Days))]
            : QuietestWeekdays(meter.Days);
        holidays = [.. schedule?.Holidays ?? []];

        var working = meter.Days.Where(IsWorking).ToList();
        var profile = ProfileOf(working.Exists(day => !day.Live) ? working.Where(day => !day.Live) : working);
        var known = profile.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var middleKw = (known.Min() + known.Max()) / 2;
        Occupied = Array.ConvertAll(profile, kw => kw >= middleKw);

        // Only the whole building's meter has lights and plugs on it, which no control of the air can switch off.
        FoundHolidays = meter.Column == MeterTable.BuildingKw ? FindHolidays(working, [.. meter.Days.Except(working)]) : [];
        holidays.UnionWith(FoundHolidays);
    }

    public static IEnumerable<IsoDayOfWeek> Weekdays => Enumerable.Range(1, 7).Select(day => (IsoDayOfWeek)day);

    /// <summary>For each quarter hour of a working day.</summary>
    public bool[] Occupied { get; }

    /// <summary>The holidays that the schedule does not list.</summary>
    public IReadOnlyList<LocalDate> FoundHolidays { get; }

    public DayKind KindOf(MeterDay day) => KindOf(day.Date);

    public DayKind KindOf(LocalDate date) =>
        weekend.Contains(date.DayOfWeek) ? DayKind.Weekend : holidays.Contains(date) ? DayKind.Holiday : DayKind.Working;

    public bool IsWorking(MeterDay day) => KindOf(day) == DayKind.Working;

    /// <summary>
    /// Gives each gap the usual load of that time on such days, moved by as much as the rest of the day was. Days can then be
    /// compared whole, though only what was read counts towards a saving.
    /// </summary>
    public List<MeterDay> FillGaps(IReadOnlyList<MeterDay> days)
    {
        var ofKind = days.GroupBy(IsWorking).ToDictionary(alike => alike.Key, ProfileOf);
        var ofSide = days.GroupBy(day => (Working: IsWorking(day), day.Live)).ToDictionary(
            alike => alike.Key, alike => ProfileOf(alike).Zip(ofKind[alike.Key.Working], KnownValues.Or).ToArray());
        return [.. days.Select(day =>
        {
            var usual = ofSide[(IsWorking(day), day.Live)];
            var (meanKw, aboveKw) = (day.Kw.MeanOfKnown(), day.Kw.Zip(usual, (kw, usualKw) => kw - usualKw).MeanOfKnown());
            return day with { Kw = [.. day.Kw.Zip(usual, (kw, usualKw) => kw.Or(usualKw + aboveKw).Or(meanKw))] };
        })];
    }

    private static double[] ProfileOf(IEnumerable<MeterDay> days) =>
        [.. Enumerable.Range(0, MeterDay.Quarters).Select(quarter => days.Select(day => day.Kw[quarter]).MeanOfKnown())];

    /// <summary>The one weekday, or the two in a row, that lie furthest below the others. Weekends differ by country.</summary>
    private static HashSet<IsoDayOfWeek> QuietestWeekdays(IReadOnlyList<MeterDay> days)
    {
        var meansKw = days.Select(day => (day.Date.DayOfWeek, Kw: day.Kw.MeanOfKnown())).ToList();
        var meanKw = meansKw.Select(day => day.Kw).MeanOfKnown();
        double Contrast(HashSet<IsoDayOfWeek> off)
        {
            var quiet = meansKw.FindAll(day => off.Contains(day.DayOfWeek));
            return (quiet.Sum(day => meanKw - day.Kw) / Math.Sqrt(quiet.Count * (days.Count - quiet.Count))).Or(0);
        }

        return Weekdays.SelectMany(day => (HashSet<IsoDayOfWeek>[])[[day], [day, (IsoDayOfWeek)((int)day % 7 + 1)]])
            .MaxBy(Contrast)!;
    }

    /// <summary>
    /// A holiday is near a day off both in its daytime load and in that load's rise over the night's. Cooling ahead lowers only
    /// the rise, and a saving all round mostly the load, so neither is taken for a holiday. Both sides are sorted alike.
    /// </summary>
    private List<LocalDate> FindHolidays(List<MeterDay> working, List<MeterDay> off)
    {
        double MeanKw(MeterDay day, bool occupied) => day.Kw.Where((_, quarter) => Occupied[quarter] == occupied).MeanOfKnown();
        List<Activity> ActivitiesOf(List<MeterDay> days) =>
        [
            .. days.Select(day => new Activity(day, MeanKw(day, true), MeanKw(day, true) - MeanKw(day, false)))
                .Where(activity => double.IsFinite(activity.RiseKw)),
        ];

        var (workdays, daysOff) = (ActivitiesOf(working), ActivitiesOf(off));
        var uses = workdays.ConvertAll(day => UseOf(day, InLikeWeather(workdays, day), InLikeWeather(daysOff, day)));
        double UseAround(int day) =>
            uses[Math.Max(0, day - VacationReach)..Math.Min(uses.Count, day + VacationReach + 1)].Median();
        bool IsHoliday(int day) =>
            uses[day] < MostHolidayUse || (uses[day] < MostUseInVacation && UseAround(day) < MostVacationUse);
        return [.. workdays.Where((_, day) => IsHoliday(day)).Select(activity => activity.Day.Date)];
    }

    private static double UseOf(Activity day, List<Activity> working, List<Activity> off)
    {
        // The upper quartile, since half of the working days may be a vacation. Days off that look the same tell nothing.
        double UseBy(Func<Activity, double> kwOf, double mostOfBusy)
        {
            double busyKw = working.Select(kwOf).UpperQuartile(), quietKw = off.Select(kwOf).Median();
            return busyKw > 0 && quietKw < mostOfBusy * busyKw ? (kwOf(day) - quietKw) / (busyKw - quietKw) : 1;
        }

        return Math.Max(
            UseBy(activity => activity.DaytimeKw, mostOfBusy: 0.8), UseBy(activity => activity.RiseKw, mostOfBusy: 0.6));
    }

    private static List<Activity> InLikeWeather(List<Activity> days, Activity day) =>
    [
        .. days.OrderBy(other => Math.Abs(other.Day.Weather.MeanTempC - day.Day.Weather.MeanTempC))
            .Take(Math.Max(LeastPeers, days.Count / 2)),
    ];

    private sealed record Activity(MeterDay Day, double DaytimeKw, double RiseKw);
}
