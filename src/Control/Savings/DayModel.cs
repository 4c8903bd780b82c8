using HvacCloud.Solver.Regression;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>
/// The time-of-week and temperature model, summed over a day: a level for each weekday, and for occupied and unoccupied hours a
/// broken line in the outdoor temperature. It is fitted by the day, since the errors of one day's hours go together.
/// </summary>
internal sealed class DayModel
{
    private const int Knots = 6;

    /// <summary>How long a slow change of the load, and a spell of unusual use, take to fade to 1/e.</summary>
    private const double DriftDays = 365;
    private const double SpellDays = 5;

    /// <summary>Against a day's noise. A baseline that was steady does not prove that the time after it was.</summary>
    private const double LeastDrift = 1.5;

    // These sizes of each input are expected to move the load about equally.
    private const double TempUnitK = 2;
    private const double DayBeforeUnitK = 10;
    private const double SolarUnitWM2 = 200;
    private const double VapourUnitKpa = 1;
    private const double StoredHeatUnit = 0.5;

    /// <summary>Over this many kelvins, the line's slope is expected to change by as much as it is.</summary>
    private const double BendK = 10;

    /// <summary>How far a holiday may lie from a weekend, against a day's noise, and how long vacations stay alike.</summary>
    private const double HolidayDeviation = 3;
    private const double VacationDays = 30;

    private readonly List<(Term Term, Func<MeterDay, double> ValueOf)> terms = [];
    private readonly Dictionary<LocalDate, double[]> values;
    private readonly int storedHeat;

    public DayModel(WeeklyPattern pattern, IReadOnlyList<MeterDay> days)
    {
        double Working(MeterDay day) => pattern.IsWorking(day) ? 1 : 0;
        double Is(DayKind kind, MeterDay day) => pattern.KindOf(day) == kind ? 1 : 0;

        terms.Add((Term.Free, Working));
        terms.Add((Term.Free, day => 1 - Working(day)));
        terms.Add((new(null), day => HolidayDeviation * Is(DayKind.Holiday, day)));
        terms.Add((new(null, Math.Exp(-1 / VacationDays)), day => HolidayDeviation * Is(DayKind.Holiday, day)));
        foreach (var weekday in WeeklyPattern.Weekdays)
            terms.Add((new("weekday"), day => day.Date.DayOfWeek == weekday ? 1 - Is(DayKind.Holiday, day) : 0));

        bool IsOccupied(MeterDay day, int quarter) => pattern.Occupied[quarter] && pattern.IsWorking(day);
        AddWeather("occupied", days, Working, IsOccupied);
        AddWeather("unoccupied", days, day => 1 - Working(day), (day, quarter) => !IsOccupied(day, quarter));

        storedHeat = terms.Count;
        terms.Add((new("stored heat"), day => day.FollowsOtherSide ? StoredHeatUnit : 0));

        terms.Add((new("drift", Math.Exp(-1 / DriftDays)), _ => 1));
        terms.Add((new(null, Math.Exp(-1 / DriftDays)), _ => LeastDrift));
        terms.Add((new("spells", Math.Exp(-1 / SpellDays)), _ => 1));
        terms.Add((new("working spells", Math.Exp(-1 / SpellDays)), Working));
        terms.Add((Term.Noise, day => 1 - Is(DayKind.Weekend, day)));
        terms.Add((Term.Noise with { Group = "weekend noise" }, day => Is(DayKind.Weekend, day)));
        values = days.ToDictionary(day => day.Date, day => terms.Select(term => term.ValueOf(day)).ToArray());
    }

    public Sample SampleOf(IReadOnlyList<MeterDay> days, Func<MeterDay, double> valueOf) =>
        new([.. days.Select(RegressorsOf)], [.. days.Select(valueOf)]);

    public MixedModel Fit(params IEnumerable<Sample> sides) =>
        MixedModel.Fit([.. terms.Select(term => term.Term)], [.. sides.Where(side => side.Days.Count > 0)]);

    /// <summary>A day that is to be predicted.</summary>
    /// <param name="daysOfStoredHeat">How many times it is to have the effect of following a day of the other side.</param>
    public Regressors Predicted(MeterDay day, double daysOfStoredHeat = 0)
    {
        var regressors = RegressorsOf(day);
        regressors.Values[storedHeat] = daysOfStoredHeat * StoredHeatUnit;
        return regressors;
    }

    /// <summary>No day, but the effect of following one of the other side.</summary>
    public Regressors StoredHeat() => new(0, [.. terms.Select((_, term) => term == storedHeat ? StoredHeatUnit : 0)]);

    private Regressors RegressorsOf(MeterDay day) =>
        new(Period.DaysBetween(LocalDate.MinIsoValue, day.Date), [.. values[day.Date]]);

    private void AddWeather(
        string group, IReadOnlyList<MeterDay> days, Func<MeterDay, double> onDay, Func<MeterDay, int, bool> at)
    {
        var middleC = days.Where(day => !day.Live).Select(day => day.Weather.MeanTempC).Median();
        var tempsC = days.ToDictionary(
            day => day.Date, day => day.Weather.TempC.Where((_, quarter) => at(day, quarter)).ToArray());
        void AddOfTemp(Func<double, double> kelvinsAt) =>
            terms.Add((new(group), day => tempsC[day.Date].Sum(kelvinsAt) / MeterDay.Quarters / TempUnitK));

        // The knots span the judged days too, and each bends the line away from the baseline's middle. One that the baseline
        // never reached stays unknown, and so widens the interval of the days that lie beyond it.
        AddOfTemp(tempC => tempC - middleC);
        var lowestC = days.Min(day => day.Weather.TempC.Min());
        var spacingK = (days.Max(day => day.Weather.TempC.Max()) - lowestC) / (Knots + 1);
        foreach (var knotC in Enumerable.Range(1, Knots).Select(knot => lowestC + knot * spacingK))
            AddOfTemp(tempC => Math.Sqrt(spacingK / BendK) * Math.Max(0, knotC > middleC ? tempC - knotC : knotC - tempC));

        void AddOfDay(Func<DayWeather, double?> valueOf, double unit)
        {
            if (days.Average(day => valueOf(day.Weather)) is { } mean)
                terms.Add((new(group), day => onDay(day) * (valueOf(day.Weather) - mean ?? 0) / unit));
        }

        AddOfDay(weather => weather.DayBeforeTempC - weather.MeanTempC, DayBeforeUnitK);
        AddOfDay(weather => weather.SolarWM2, SolarUnitWM2);
        AddOfDay(weather => weather.VapourKpa, VapourUnitKpa);
    }
}
