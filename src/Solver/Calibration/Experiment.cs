namespace HvacCloud.Solver.Calibration;

/// <summary>Root mean square errors on the days that were not fitted, predicting up to the look-ahead from a reading.</summary>
internal sealed record TestErrors(double Fitted, double Given, double NoChange, double FittedHours, double TestedHours);

/// <summary>A balance's usable steps, divided by whole days into those to fit and those to test on.</summary>
internal sealed record Experiment(Balance Balance, Run[] Fitted, Run[] Tested)
{
    /// <summary>Counted back from the last, so that the test has the newest day, and a fair share of weekends.</summary>
    private const int TestEveryDays = 4;

    /// <summary>With fewer steps in it, a day is fitted but is too short to count.</summary>
    private const int LeastStepsInADay = 6;

    private const double LeastExplainedShare = 0.25;

    /// <returns>Null unless there is a day to fit and a day to test on.</returns>
    public static Experiment? Of(Balance balance)
    {
        var stepsPerDay = (int)Math.Ceiling(24 / balance.Building.StepHours);
        var runs = balance.RunsOf(Enumerable.Range(0, balance.Steps).Where(balance.IsUsable));
        var days = runs.GroupBy(run => (run.First - runs[0].First) / stepsPerDay)
            .Select(day => (Runs: day.ToArray(), Steps: day.Sum(run => run.Count)))
            .ToArray();

        var enough = Math.Max(LeastStepsInADay, days.Select(day => day.Steps).DefaultIfEmpty().Max() / 3);
        var fullDays = days.Where(day => day.Steps >= enough).ToArray();
        if (fullDays.Length < 2)
            return null;

        Run[] tested =
            [.. fullDays.Skip(1).Reverse().Where((_, fromLast) => fromLast % TestEveryDays == 0).SelectMany(day => day.Runs)];
        return new Experiment(balance, [.. runs.Except(tested)], tested);
    }

    public Estimate[] Fit(Estimate[] priors, double leastNoise) =>
        LeastSquares.Fit(priors, parameters => Balance.Residuals(parameters, Fitted), leastNoise);

    /// <summary>
    /// A fit, or null unless it explains clearly more than a state that stands still, or than the given capacity. In a steady
    /// room a fit chases the noise, and its deviations look no worse for that.
    /// </summary>
    /// <param name="priors">The capacity comes first.</param>
    public Estimate[]? Identify(Estimate[] priors, double leastNoise)
    {
        double Unexplained(Estimate[] fit) => SumOfSquares(Balance.Residuals(ValuesOf(fit), Fitted));

        var found = Fit(priors, leastNoise);
        var rivalAtLeast = Unexplained(found) / (1 - LeastExplainedShare);
        return SumOfSquares(Balance.Movements(Fitted)) > rivalAtLeast
            || Unexplained(Fit([priors[0] with { Deviation = 0 }, .. priors[1..]], leastNoise)) > rivalAtLeast
                ? found
                : null;
    }

    public TestErrors Test(Estimate[] fitted, Estimate[] given) => new(
        Balance.PredictionError(ValuesOf(fitted), Tested),
        Balance.PredictionError(ValuesOf(given), Tested),
        Balance.NoChangeError(Tested),
        Hours(Fitted),
        Hours(Tested));

    private static double[] ValuesOf(Estimate[] estimates) => Array.ConvertAll(estimates, estimate => estimate.Value);

    private static double SumOfSquares(double[] values) => values.Sum(value => value * value);

    private double Hours(Run[] runs) => runs.Sum(run => run.Count) * Balance.Building.StepHours;
}
