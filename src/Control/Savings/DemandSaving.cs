using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Regression;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using NodaTime;

namespace HvacCloud.Control.Savings;

/// <summary>
/// What a demand charge would have been had either side run each billing month whole. A side's daily peaks are known on its own
/// days, and drawn from its model on the others: a month's highest day is higher than the highest of its expected days.
/// The judged days earn their share of the month's difference.
/// </summary>
internal sealed class DemandSaving
{
    private const int Draws = 500;

    /// <summary>A day's peak is known if this share of the hours that it may lie in was read.</summary>
    private const double LeastShareRead = 0.7;

    /// <summary>A side with few days takes its scatter from the baseline, which counts as this many of them.</summary>
    private const int BorrowedDays = 4;

    /// <summary>The share of a day's noise that is drawn apart. The rest keeps the covariance positive definite.</summary>
    private const double SeparateNoise = 0.99;

    /// <summary>
    /// Taking over at midnight, a building's own controls may go flat out to undo what ours left. That peak is not theirs.
    /// </summary>
    private const int RecoveryQuarters = 3 * 4;

    private readonly DayModel model;
    private readonly Dictionary<LocalDate, double> peaksKw = [];

    /// <summary>The days that the charge is paid on, in the billing months that have a judged day.</summary>
    private readonly List<MeterDay> charged;

    /// <summary>For each of those months, the share of it that is judged and its days' places in <see cref="charged"/>.</summary>
    private readonly List<(double Share, int[] Days)> months;

    /// <summary>For each charged day. The peak after a day off is no handover's: either side has to recover.</summary>
    private readonly List<bool> isHandover;

    private readonly List<MeterDay> baseline, judged;

    private DemandSaving(Tariff tariff, DemandCharge charge, EnergySaving energy, WeeklyPattern pattern)
    {
        model = energy.Model;
        var days = energy.Baseline.Concat(energy.Judged).OrderBy(day => day.Date).ToList();
        var windows = days.ToDictionary(day => day.Date, day => Enumerable.Range(0, MeterDay.Quarters)
            .Where(quarter => tariff.Charges(charge, MeterDay.TimeOf(day.Date, quarter))).ToList());
        var judgedDays = energy.Judged.CountBy(day => tariff.BillingMonthOf(day.Date)).ToDictionary();
        charged = days.FindAll(day => windows[day.Date].Count > 0 && judgedDays.ContainsKey(tariff.BillingMonthOf(day.Date)));
        IsPaid = charged.Count > 0;

        foreach (var day in days)
        {
            // A spring day has no summer charge, but still shows what the load is in that charge's hours.
            var like = windows[day.Date].Count > 0 ? day : charged.Find(other => other.Date.DayOfWeek == day.Date.DayOfWeek);
            if (like is not null && PeakKw(day, windows[like.Date], pattern) is { } peakKw)
                peaksKw[day.Date] = peakKw;
        }

        List<MeterDay> Known(IEnumerable<MeterDay> side) => [.. side.Where(day => peaksKw.ContainsKey(day.Date))];
        (baseline, judged) = (Known(energy.Baseline), Known(energy.Judged));
        var kinds = baseline.Select(pattern.IsWorking).Intersect(judged.Select(pattern.IsWorking)).ToList();
        charged.RemoveAll(day => !kinds.Contains(pattern.IsWorking(day)));
        isHandover = charged.ConvertAll(day => day.FollowsOtherSide && pattern.KindOf(day.Date.PlusDays(-1)) == DayKind.Working);
        months =
        [
            .. from day in charged.Index()
               group day.Index by tariff.BillingMonthOf(day.Item.Date) into month
               let length = Period.DaysBetween(month.Key, tariff.NextBillingMonth(month.Key))
               select ((double)judgedDays[month.Key] / length, month.ToArray()),
        ];
    }

    private bool IsPaid { get; }

    /// <summary>Of all the tariff's charges; null where one of them has too few known peaks.</summary>
    public static Saving? Of(Tariff tariff, EnergySaving energy, WeeklyPattern pattern) => tariff.DemandCharges
        .Select(charge => new DemandSaving(tariff, charge, energy, pattern).Estimate(charge.PricePerKw))
        .Aggregate((Saving?)Saving.None, (sum, part) => part is null ? null : sum?.Plus(part));

    private static double? PeakKw(MeterDay day, List<int> window, WeeklyPattern pattern)
    {
        window = window.FindAll(quarter => day.Live || !day.FollowsOtherSide || quarter >= RecoveryQuarters);
        var likely = window.FindAll(quarter => pattern.Occupied[quarter]) is { Count: > 0 } occupied ? occupied : window;
        return likely.Count > 0 && likely.Count(quarter => day.Hours[quarter] > 0) >= LeastShareRead * likely.Count
            ? window.Max(quarter => day.Kw[quarter])
            : null;
    }

    private Saving? Estimate(double pricePerKw)
    {
        if (!IsPaid)
            return Saving.None;
        if (charged.Count == 0 || baseline.Count < BorrowedDays)
            return null;

        double PeakOf(MeterDay day) => peaksKw[day.Date];
        var fitted = model.Fit(model.SampleOf(baseline, PeakOf), model.SampleOf(judged, PeakOf));
        var own = SideOf(baseline, fitted, borrowedScale: null);
        var live = SideOf(judged, fitted, own.Scale);

        // Peaks fall far below their usual more often than they rise far above it, so errors are drawn from those that were seen.
        double[] errors = [.. own.Errors.Values.Concat(live.Errors.Values).Select(error => error.Deviations)];
        var (mean, deviation) = errors.MeanStandardDeviation();
        var random = new Random(0);
        double DrawError() => ((errors[random.Next(errors.Length)] - mean) / deviation).Or(0);

        // A crowded or a sultry day would have been so under the other side too. How much so, no meter can show.
        double[] shared = [.. Enumerable.Range(0, Draws).Select(_ => Math.Sqrt(random.NextDouble()))];

        var ownKw = DrawPeaksKw(own, live);
        var (savedKw, deviationKw) = (ownKw - DrawPeaksKw(live, own)).MeanStandardDeviation();
        return Saving.Within(
            pricePerKw * ownKw.Mean(), pricePerKw * savedKw, pricePerKw * own.Predictor.Deviations90 * deviationKw);

        // For each draw, the months' peaks under one side, each times the share of it that is judged.
        Vector<double> DrawPeaksKw(Side side, Side other)
        {
            // In a month of its own, no day would follow one of the other side.
            var sideKw = Vector<double>.Build.Dense(side.PeaksKw);
            var (heatWeights, heatVariance) = side.Predictor.Predict([model.StoredHeat()]);
            var handoverKw = heatWeights.Row(0) * sideKw
                + Math.Sqrt(Math.Max(0, side.Scale * heatVariance[0, 0])) * Vector<double>.Build.Dense(Draws, _ => DrawError());
            var knownKw = charged.ConvertAll(day => peaksKw.GetValueOrDefault(day.Date));
            var kw = Matrix<double>.Build.Dense(
                charged.Count, Draws, (day, draw) => knownKw[day] - (isHandover[day] ? handoverKw[draw] : 0));
            if (charged.Index().Where(day => !side.Errors.ContainsKey(day.Item.Date)).ToList() is { Count: > 0 } unknown)
            {
                var days = unknown.ConvertAll(day => model.Predicted(day.Item));
                var (weights, covariance) = side.Predictor.Predict(days);
                var expectedKw = weights * sideKw;
                double[] noise = [.. days.Select(day => SeparateNoise * fitted.NoiseVariance(day))];
                var modelErrors = (covariance - Matrix<double>.Build.DenseOfDiagonalArray(noise)).Cholesky().Factor
                    * Matrix<double>.Build.Dense(days.Count, Draws, (_, _) => DrawError());
                foreach (var (row, (place, day)) in unknown.Index())
                {
                    var seen = other.Errors.TryGetValue(day.Date, out var error);
                    for (var draw = 0; draw < Draws; draw++)
                    {
                        var share = seen ? shared[draw] : 0;
                        var fresh = modelErrors[row, draw] + Math.Sqrt((1 - share * share) * noise[row]) * DrawError();
                        kw[place, draw] = expectedKw[row] + share * error.Kw + Math.Sqrt(side.Scale) * fresh;
                    }
                }
            }

            return Vector<double>.Build.Dense(
                Draws, draw => months.Sum(month => month.Share * Math.Max(0, month.Days.Max(day => kw[day, draw]))));
        }
    }

    private Side SideOf(List<MeterDay> days, MixedModel fitted, double? borrowedScale)
    {
        var sample = model.SampleOf(days, day => peaksKw[day.Date]);
        var predictor = new Predictor(fitted, sample.Days);
        var squares = predictor.SumOfSquares(sample.Values);
        var scale = (squares + BorrowedDays * borrowedScale) / (predictor.DegreesOfFreedom + BorrowedDays)
            ?? squares / predictor.DegreesOfFreedom;

        // Of a day's error, the part that is its own noise and not the model's doubt. A day without its like has none.
        var errors = predictor.LeaveOneOut(sample.Values).Select((day, index) => KeyValuePair.Create(days[index].Date, (
            day.Error * Math.Sqrt(fitted.NoiseVariance(sample.Days[index]) / day.Variance),
            (day.Error / Math.Sqrt(day.Variance * scale)).Or(0))));
        return new(predictor, sample.Values, scale, errors.ToDictionary());
    }

    /// <param name="Errors">For each day whose peak is known.</param>
    private sealed record Side(
        Predictor Predictor, double[] PeaksKw, double Scale, Dictionary<LocalDate, (double Kw, double Deviations)> Errors);
}
