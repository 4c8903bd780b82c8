using HvacCloud.Control.Billing;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>From a building's meters and weather to what was saved on its live days, and what a reader must know of it.</summary>
internal sealed class SavingsAnalysis
{
    /// <summary>With this many changes of side, the days count as taking turns.</summary>
    private const int LeastTurns = 4;

    /// <summary>
    /// Where they do not, the model is carried into another season and term, and errs in ways that its baseline cannot show.
    /// </summary>
    private const double OtherTimeWidening = 1.3;

    /// <summary>The error by day beyond which a baseline is commonly refused.</summary>
    private const double MostCvRmsePct = 25;

    private readonly BuildingConfig config;
    private readonly List<PlanWarning> warnings = [];

    private SavingsAnalysis(BuildingConfig config) => this.config = config;

    public static SavingsResult Of(BuildingConfig config, IEnumerable<Row> meters, IEnumerable<Row> site, SavingsPeriod period) =>
        new SavingsAnalysis(config).Run(new MeterLog(config, meters, site, period));

    /// <summary>The utility's meter, unless the HVAC's own has far more days.</summary>
    private static Meter? ElectricMeter(MeterLog log) =>
        (log.DaysWith(MeterTable.HvacKw) > 2 * log.DaysWith(MeterTable.BuildingKw) ? null : log.Read(MeterTable.BuildingKw))
        ?? log.Read(MeterTable.HvacKw);

    private SavingsResult Run(MeterLog log)
    {
        var (electricMeter, gasMeter) = (ElectricMeter(log), log.Read(MeterTable.GasKw));
        if ((electricMeter ?? gasMeter) is not { } first)
            return Conclusions.TooFewDays(null);

        var pattern = new WeeklyPattern(config.Schedule, first);
        var (electric, gas) = (Estimate(electricMeter, pattern), Estimate(gasMeter, pattern));
        if ((electric ?? gas) is not { } main)
            return Conclusions.TooFewDays(first) with { Warnings = warnings };

        var days = main.Days().ToList();
        var alternating = days.Zip(days.Skip(1), (day, next) => day.Live != next.Live).Count(turn => turn) >= LeastTurns;
        Saving? Shown(Saving? saving) => alternating ? saving : saving?.Widened(OtherTimeWidening);
        var demand = electric is null ? null : Demand(electricMeter!, electric, pattern);
        var parts = new CostParts(Shown(electric?.Cost), Shown(demand), Shown(gas?.Cost));
        var priced = new[] { parts.Energy, parts.Demand, parts.Gas }.OfType<Saving>().ToList();
        var unpriced = electricMeter is not null && parts.Energy is null ? "electricity"
            : gasMeter is not null && parts.Gas is null ? "gas"
            : null;
        if (priced.Count == 0)
            Warn("no-price", "There is no price, in a tariff or in site.csv, so the saving is not given in money.");
        else if (unpriced is not null)
            Warn("cost-incomplete", $"The money leaves out {unpriced}, for want of a price or of days.");

        WarnOfBaseline(main, pattern, alternating);
        return Conclusions.Draw(new(SavingsVerdict.CannotTell, "", main.Fit)
        {
            JudgedDays = main.Judged.Count,
            Alternating = alternating,
            ElectricKwh = Shown(electric?.Kwh),
            GasKwh = Shown(gas?.Kwh),
            Cost = priced.Count > 0 ? priced.Aggregate((sum, part) => sum.Plus(part)) : null,
            CostParts = priced.Count > 0 ? parts : null,
            Currency = priced.Count > 0 ? config.Tariff?.Currency : null,
            Warnings = warnings,
            Meter = (electric is null ? gasMeter : electricMeter)!.Column.Name,
            Days = days,
            WorkingDay = [.. main.WorkingDay()],
        });
    }

    private EnergySaving? Estimate(Meter? meter, WeeklyPattern pattern)
    {
        if (meter is null)
            return null;

        var (name, saving) = (meter.Column.Name, EnergySaving.Of(meter, pattern));
        var missingHours = saving?.Judged.Sum(day => DayHours(day.Date) - day.Hours.Sum()) ?? 0;
        WarnOf(meter.Implausible, "reading", "implausible-readings", some =>
            $"{name} is 0, or far above its usual, in {some}. Those count as missing.");
        WarnOf(meter.LeftOut, "day", "days-left-out", some =>
            $"{name} leaves out {some} with under half the readings or no outdoor temperature.");
        WarnOf((int)Math.Round(missingHours), "hour", "missing-readings", some =>
            $"{name} lacks {some} of the judged days. No saving is counted for that time.");
        WarnOf(meter.Days.Count(day => day.Live) - saving?.Judged.Count ?? 0, "live day", "days-without-baseline", some =>
            $"{name} leaves out {some} of a kind that the baseline lacks.");
        return saving;
    }

    private Saving? Demand(Meter meter, EnergySaving energy, WeeklyPattern pattern)
    {
        if (config.Tariff is not { DemandCharges.Count: > 0 } tariff)
            return null;

        var showsPeaks = meter.Column == MeterTable.BuildingKw && meter.Interval <= Duration.FromHours(1);
        if ((showsPeaks ? DemandSaving.Of(tariff, energy, pattern) : null) is not { } demand)
        {
            Warn("cost-incomplete", "The money leaves out demand charges. "
                + "They need building_kw, hourly or finer, from working days of both sides.");
            return null;
        }

        if (meter.Interval > BillTally.DemandInterval)
        {
            Warn("coarse-peaks", $"Peaks are means of {meter.Interval.TotalMinutes:0} minutes. "
                + "The utility's quarter hours are somewhat higher.");
        }

        LocalDate MonthOf(MeterDay day) => tariff.BillingMonthOf(day.Date);
        if (energy.Baseline.Select(MonthOf).Intersect(energy.Judged.Select(MonthOf)).Any())
        {
            Warn("demand-not-billed", "The bill will not show the demand saving yet: the building's own days set the peak of "
                + "a month that has days of both sides. That part is estimated from each side's daily peaks.");
        }

        return demand;
    }

    private void WarnOfBaseline(EnergySaving main, WeeklyPattern pattern, bool alternating)
    {
        string Temp(double tempC) => config.Shown.Temp.Text(tempC, digits: 0);
        string Span(IEnumerable<MeterDay> days) =>
            $"{Temp(days.Min(day => day.Weather.MeanTempC))} to {Temp(days.Max(day => day.Weather.MeanTempC))}";

        WarnOf(main.Judged.Count(main.IsOutsideBaseline), "judged day", "weather-outside-baseline", some =>
            $"The weather lies outside the baseline's on {some}: daily means run from {Span(main.Judged)}, "
            + $"against {Span(main.Baseline)}. The model is extrapolated there, and is less sure.");
        WarnOf(pattern.FoundHolidays.Count, "holiday", "holidays-found", some =>
            $"The meter shows {some} that no schedule lists, from {Times.Format(pattern.FoundHolidays[0])} on. "
            + "Those are compared with days off.");
        if (main.Fit.CvRmsePct is > MostCvRmsePct and var errorPct)
        {
            Warn("poor-fit", $"The model misses a baseline day by {errorPct:0} %. "
                + "Something other than the week and the weather drives this meter.");
        }

        if (!alternating)
        {
            Warn("not-a-trial", "The two sides did not take turns, "
                + "so any other change to the building since the baseline counts as saved or lost.");
        }
    }

    private double DayHours(LocalDate date) => (config.StartOf(date.PlusDays(1)) - config.StartOf(date)).TotalHours;

    private void WarnOf(int count, string thing, string code, Func<string, string> message)
    {
        if (count > 0)
            Warn(code, message(Conclusions.Count(count, thing)));
    }

    private void Warn(string code, string message) => warnings.Add(new(code, null, message));
}
