using HvacCloud.Control.Billing;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Savings;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Tests.Savings;

public class SavingsAnalysisTests
{
    private const int Trials = 40;

    private static readonly MeteredSchool May = new(seed: 0, days: 56, troubled: false, first: new(2025, 4, 7));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Interval_OnSchoolsWithHolidaysDriftAndGaps_HoldsTheTruth(bool alternating)
    {
        var held = Enumerable.Range(0, Trials).Select(seed =>
        {
            var school = new MeteredSchool(seed, days: alternating ? 56 : 98);
            bool IsLive(LocalDate day) => alternating ? TrialDraw.IsOurs($"{seed}", day) : day >= school.First.PlusDays(70);
            var result = Judge(school, school.Meters(IsLive, hvacSaved: 0.3));

            var judged = result.Days.Where(day => day.Live).Select(day => day.Date).ToHashSet();
            var (own, ours) = (Billed(school, hvacSaved: 0, judged), Billed(school, hvacSaved: 0.3, judged));
            return (Kwh: Holds(result.ElectricKwh, own.Kwh - ours.Kwh), Cost: Holds(result.Cost, own.Cost - ours.Cost));
        }).ToList();

        Assert.InRange(held.Count(trial => trial.Kwh), 0.8 * Trials, Trials);
        Assert.InRange(held.Count(trial => trial.Cost), 0.8 * Trials, Trials);
    }

    [Fact]
    public void Verdict_WithRandomDaysMarkedLive_SeldomClaimsASaving()
    {
        var results = Enumerable.Range(0, Trials).Select(seed =>
        {
            var (school, random) = (new MeteredSchool(seed, days: 56), new Random(Trials + seed));
            var live = Enumerable.Range(0, 56).Where(_ => random.Next(2) == 0).Select(school.First.PlusDays).ToHashSet();
            return Judge(school, school.Meters(live.Contains, hvacSaved: 0));
        }).ToList();

        Assert.InRange(results.Count(result => result.ElectricKwh.Low > 0), 0, 0.1 * Trials);
        Assert.InRange(results.Count(result => result.Verdict == SavingsVerdict.Saving), 0, 0.1 * Trials);
        Assert.All(
            results.Where(result => result.Verdict == SavingsVerdict.CannotTell),
            result => Assert.Contains("more days", result.Conclusion));
    }

    [Fact]
    public void Verdict_OnAClearSavingOrLoss_SaysSoAndThatTheBillLags()
    {
        var (saving, loss) = (Judge(May, May.Meters(IsOurs, hvacSaved: 0.8)), Judge(May, May.Meters(IsOurs, hvacSaved: -0.8)));

        Assert.Equal((SavingsVerdict.Saving, SavingsVerdict.Loss), (saving.Verdict, loss.Verdict));
        Assert.Equal(saving.Cost.Saved, saving.CostParts.Energy.Saved + saving.CostParts.Demand.Saved, 1e-6);
        Assert.Contains(saving.Warnings, warning => warning.Code == "demand-not-billed");
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.0)]
    [InlineData(double.NaN)]
    public void Saving_WithLiveAfternoonsUnread_CountsNoneOfThemAsZero(double? written)
    {
        bool IsLost(Row row) => row[MeterTable.Live] == 1 && LocalTimeOf(row) is { Hour: >= 13 and < 19, Day: < 20 };
        var rows = May.Meters(IsOurs, hvacSaved: 0);
        var lostKwh = rows.Where(IsLost).Sum(row => row[MeterTable.BuildingKw].Value);

        var result = Judge(May, rows.Select(row => IsLost(row) ? row with { Values = [written, null, null, 1] } : row));

        Assert.Equal(Judge(May, rows).ElectricKwh.Saved, result.ElectricKwh.Saved, 0.05 * lostKwh);
        Assert.Contains(result.Warnings, warning => warning.Code == "missing-readings");
    }

    [Fact]
    public void Saving_ThatOnlyPutsWorkOffToTheOtherSidesNextDay_IsNotClaimed()
    {
        const double PutOffKw = 10;
        double Owed(LocalDate day) => day >= May.First && IsOurs(day) ? PutOffKw : 0;
        double MovedKw(Row row) => Owed(LocalTimeOf(row).Date.PlusDays(-1)) - Owed(LocalTimeOf(row).Date);
        var rows = May.Meters(IsOurs, hvacSaved: 0);

        var result = Judge(May, rows.Select(row => row with { Values = [row.Values[0] + MovedKw(row), .. row.Values[1..]] }));

        var movedKwh = rows.Sum(row => Math.Max(0, MovedKw(row)));
        Assert.True(Holds(result.ElectricKwh, -rows.Sum(MovedKw)) && result.ElectricKwh.High < movedKwh, $"{result.ElectricKwh}");
    }

    [Fact]
    public void Demand_WhereOwnControlsSurgeAsTheyTakeOver_IsNotCreditedToUs()
    {
        bool Surges(LocalDateTime time) => time.Hour == 0 && !IsOurs(time.Date) && IsOurs(time.Date.PlusDays(-1));
        var rows = May.Meters(IsOurs, hvacSaved: 0)[24..];

        var result = Judge(May, rows.Select(row => Surges(LocalTimeOf(row)) ? row with { Values = [250, null, null, 0] } : row));

        Assert.True(Holds(result.CostParts.Demand, 0), $"{result.CostParts.Demand}");
    }

    [Fact]
    public void Since_ASummerAgainstAWintersBaseline_WarnsOfTheWeather()
    {
        var school = new MeteredSchool(seed: 0, days: 200, troubled: false, first: new(2025, 1, 6));
        var rows = school.Meters(_ => false, hvacSaved: 0).Where(row => LocalTimeOf(row).Month is < 3 or 7);

        var result = Judge(school, rows, new(Since: MeteredSchool.Config.StartOf(new(2025, 7, 1))));

        Assert.Equal(24, result.JudgedDays);
        Assert.Contains(result.Warnings, warning => warning.Code == "weather-outside-baseline");
    }

    [Theory]
    [InlineData(0, 0, "no meter reading")]
    [InlineData(56, 56, "no day is live")]
    [InlineData(56, 2, "2 days under the building's own controls")]
    public void Conclusion_WithTooFewDays_SaysWhyAndGivesNoFigure(int days, int ownDays, string why)
    {
        var result = Judge(May, May.Meters(day => day >= May.First.PlusDays(ownDays), hvacSaved: 0.3).Take(24 * days));

        Assert.Contains(why, result.Conclusion);
        Assert.True(result is { Verdict: SavingsVerdict.CannotTell, MoreDays: > 0, ElectricKwh: null, Cost: null });
    }

    [Fact]
    public void Saving_OnMetersThatNeverMove_IsZeroAndFinite()
    {
        var rows = May.Meters(IsOurs, hvacSaved: 0).Select(row => row with { Values = [50, null, 0, row[MeterTable.Live]] });

        var result = Judge(May, rows);

        Assert.Equal(SavingsVerdict.CannotTell, result.Verdict);
        Assert.All([result.ElectricKwh, result.GasKwh, result.Cost], part => Assert.InRange(part.High, 0, 1e-3 * part.Baseline));
    }

    private static bool IsOurs(LocalDate day) => TrialDraw.IsOurs("school", day);

    private static bool Holds(Saving saving, double truth) => saving.Low <= truth && truth <= saving.High;

    private static LocalDateTime LocalTimeOf(Row row) => row.Time.InZone(MeteredSchool.Config.TimeZone).LocalDateTime;

    private static SavingsResult Judge(MeteredSchool school, IEnumerable<Row> meters, SavingsPeriod period = default) =>
        SavingsAnalysis.Of(MeteredSchool.Config, meters, school.Site, period);

    /// <summary>Some days of a run that one side had whole, with their share of each month's demand charges.</summary>
    private static (double Kwh, double Cost) Billed(MeteredSchool school, double hvacSaved, HashSet<LocalDate> days)
    {
        var (config, rows) = (MeteredSchool.Config, school.Meters(_ => true, hvacSaved));
        IReadOnlyList<BillingMonth> MonthsOf(IEnumerable<Row> some)
        {
            var tally = new BillTally(config);
            foreach (var row in some)
                tally.Add(new(row.Time, school.Interval, row.Values[0].Value, 0, config.Tariff.PriceAt(LocalTimeOf(row)), 0));
            return tally.Months();
        }

        var judged = MonthsOf(rows.Where(row => days.Contains(LocalTimeOf(row).Date)));
        var demand = MonthsOf(rows).Sum(month => month.Bill.Demand * days.Count(day => day.Month == month.From.Month)
            / Period.DaysBetween(month.From, month.From.PlusMonths(1)));
        return (judged.Sum(month => month.ElectricKwh), judged.Sum(month => month.Bill.Energy) + demand);
    }
}
