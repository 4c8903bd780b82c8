using HvacCloud.Solver.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace HvacCloud.Control.Savings;

/// <summary>What one meter would have read on the judged days under the building's own controls, and its worth.</summary>
internal sealed class EnergySaving
{
    public const int LeastBaselineDays = 5;

    /// <summary>A judged day's mean may lie this far outside the baseline's, or by a tenth of their span.</summary>
    private const double WeatherMarginK = 2;

    private readonly WeeklyPattern pattern;
    private readonly Predictor ofBaseline, ofJudged;

    /// <summary>A row of quarter hours for each judged day.</summary>
    private readonly Matrix<double> baselineKw;

    /// <summary>Of the judged days' total kWh, at scale 1.</summary>
    private readonly double variance;

    private readonly double[] baselineErrorsKw;

    private EnergySaving(WeeklyPattern pattern, List<MeterDay> baseline, List<MeterDay> judged)
    {
        (this.pattern, Baseline, Judged) = (pattern, baseline, judged);
        Model = new DayModel(pattern, [.. baseline, .. judged]);
        var (own, live) = (Model.SampleOf(baseline, MeanKw), Model.SampleOf(judged, MeanKw));
        var fitted = Model.Fit(own, live);
        (ofBaseline, ofJudged) = (new(fitted, own.Days), new(fitted, live.Days));
        baselineErrorsKw = [.. ofBaseline.LeaveOneOut(own.Values).Select(day => day.Error)];

        // What the building's own days paid for the heat that ours left them, or gained from it, goes on our account.
        var handovers = baseline.Select(day => day.Date.PlusDays(-1)).Intersect(judged.Select(day => day.Date)).Count();
        var predicted = judged.ConvertAll(day => Model.Predicted(day, -1.0 * handovers / judged.Count));
        var (weights, covariance) = ofBaseline.Predict(predicted);
        baselineKw = weights * Matrix<double>.Build.DenseOfRowArrays(baseline.Select(day => day.Kw));
        var hours = Vector<double>.Build.DenseOfEnumerable(judged.Select(day => day.Hours.Sum()));
        variance = Math.Max(0, hours * covariance * hours);

        // A heating line that is carried on into summer goes below zero.
        foreach (var (index, day) in judged.Index())
        {
            if (IsOutsideBaseline(day) && baselineKw.Row(index).Sum() < 0 && own.Values.Min() >= 0)
                baselineKw.ClearRow(index);
        }
    }

    public DayModel Model { get; }

    public IReadOnlyList<MeterDay> Baseline { get; }

    public IReadOnlyList<MeterDay> Judged { get; }

    public Saving Kwh => Worth((_, _) => 1);

    /// <summary>Null where no price is known. A time that lacks one has the mean of the others.</summary>
    public Saving? Cost => Judged.SelectMany(day => day.PricePerKwh).MeanOfKnown().OrNull() is { } meanPrice
        ? Worth((day, quarter) => day.PricePerKwh[quarter].Or(meanPrice))
        : null;

    /// <summary>Each baseline day is predicted from the others, so a model with many terms gains nothing by them.</summary>
    public BaselineFit Fit => new(
        PctOfBaseline(Math.Sqrt(baselineErrorsKw.Average(error => error * error))), PctOfBaseline(baselineErrorsKw.Average()),
        Baseline.Count);

    /// <summary>Null while there are too few days.</summary>
    public static EnergySaving? Of(Meter meter, WeeklyPattern pattern)
    {
        var days = pattern.FillGaps(meter.Days);
        var live = days.FindAll(day => day.Live);
        if (live.Count == 0)
            return null;

        var (from, to) = (live[0].Date.PlusYears(-1), live[^1].Date.PlusYears(1));
        var baseline = days.FindAll(day => !day.Live && day.Date >= from && day.Date <= to);

        var kinds = baseline.Select(pattern.IsWorking).ToHashSet();
        live.RemoveAll(day => !kinds.Contains(pattern.IsWorking(day)));
        return baseline.Count >= LeastBaselineDays && live.Count > 0 ? new(pattern, baseline, live) : null;
    }

    public bool IsOutsideBaseline(MeterDay day)
    {
        double coldestC = Baseline.Min(own => own.Weather.MeanTempC), warmestC = Baseline.Max(own => own.Weather.MeanTempC);
        var marginK = Math.Max(WeatherMarginK, (warmestC - coldestC) / 10);
        return day.Weather.MeanTempC < coldestC - marginK || day.Weather.MeanTempC > warmestC + marginK;
    }

    public IEnumerable<SavingsDay> Days() =>
        Baseline.Select((day, index) => DayOf(day, day.MeteredKwh - baselineErrorsKw[index] * day.Hours.Sum()))
            .Concat(Judged.Select((day, index) => DayOf(day, day.Sum(quarter => baselineKw[index, quarter]))))
            .OrderBy(day => day.Date);

    /// <summary>The mean of the judged working days, by the hour.</summary>
    public IEnumerable<SavingsHour> WorkingDay() =>
        from day in Judged.Index()
        where pattern.IsWorking(day.Item)
        from quarter in Enumerable.Range(0, MeterDay.Quarters)
        group (BaselineKw: baselineKw[day.Index, quarter], MeteredKw: day.Item.Kw[quarter]) by quarter / 4 into hour
        select new SavingsHour(hour.Key, hour.Average(time => time.BaselineKw), hour.Average(time => time.MeteredKw));

    private static double MeanKw(MeterDay day) => day.Kw.Average();

    private double? PctOfBaseline(double kw) => (100 * kw / Math.Abs(Baseline.Average(MeanKw))).OrNull();

    private SavingsDay DayOf(MeterDay day, double baselineKwh) =>
        new(day.Date, day.Live, pattern.KindOf(day), day.Weather.MeanTempC, day.Hours.Sum(), baselineKwh, day.MeteredKwh);

    private Saving Worth(Func<MeterDay, int, double> priceAt)
    {
        var baseline = Judged.Index()
            .Sum(day => day.Item.Sum(quarter => priceAt(day.Item, quarter) * baselineKw[day.Index, quarter]));
        var metered = Judged.Sum(day => day.Sum(quarter => priceAt(day, quarter) * day.Kw[quarter]));

        // The scatter is measured at the judged days' prices, which the baseline's season may not have had.
        double[] MeanPrices(IEnumerable<MeterDay> days) =>
            [.. Enumerable.Range(0, MeterDay.Quarters).Select(quarter => days.Average(day => priceAt(day, quarter)))];
        var (ofKind, ofAll) = (Judged.GroupBy(pattern.IsWorking).ToDictionary(kind => kind.Key, MeanPrices), MeanPrices(Judged));
        double[] PricesOf(MeterDay day) => ofKind.GetValueOrDefault(pattern.IsWorking(day), ofAll);
        double[] Priced(IEnumerable<MeterDay> days) =>
            [.. days.Select(day => PricesOf(day).Zip(day.Kw, (price, kw) => price * kw).Average())];

        // An odd day among the judged ones is no saving, so their scatter counts too where it is the greater.
        double own = ofBaseline.SumOfSquares(Priced(Baseline)), live = ofJudged.SumOfSquares(Priced(Judged));
        var scale = Math.Max(
            own / ofBaseline.DegreesOfFreedom, (own + live) / (ofBaseline.DegreesOfFreedom + ofJudged.DegreesOfFreedom));
        return Saving.Within(baseline, baseline - metered, ofBaseline.Deviations90 * Math.Sqrt(scale * variance));
    }
}
