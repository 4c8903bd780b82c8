namespace HvacCloud.Solver.Calibration;

/// <summary>The root mean square error at one time ahead of a reading, and that of predicting no change.</summary>
internal sealed record AheadError(double Fitted, double NoChange);

/// <summary>Root mean square errors on the days that were not fitted, predicting up to the look-ahead from a reading.</summary>
internal sealed record TestErrors(double Fitted, double Given, double NoChange, double FittedHours, double TestedHours)
{
    /// <summary>Null where no tested run is that long.</summary>
    public AheadError? OneHour { get; init; }

    public AheadError? FourHours { get; init; }
}

/// <summary>Usable steps, divided by whole days into those to fit and those to test on.</summary>
internal sealed record DaySplit(int[] Fitted, int[] Tested)
{
    /// <summary>
    /// The test has the newest day, and these by the calendar. So no earlier model has seen them either, and they fall on every
    /// weekday in turn.
    /// </summary>
    private const int TestEveryDays = 5;

    /// <summary>With fewer steps in it, a day is fitted but is too short to count.</summary>
    private const int LeastStepsInADay = 6;

    /// <returns>Null unless there is a day to fit and a day to test on.</returns>
    public static DaySplit? Of(History history, Func<int, bool> isUsable)
    {
        int[] steps = [.. Enumerable.Range(0, history.Steps).Where(isUsable)];
        var days = steps.CountBy(step => history.Days[step]).ToArray();
        var enough = Math.Max(LeastStepsInADay, days.Select(day => day.Value).DefaultIfEmpty().Max() / 3);
        int[] fullDays = [.. days.Where(day => day.Value >= enough).Select(day => day.Key)];
        if (fullDays.Length < 2)
            return null;

        var tested = fullDays.Skip(TestEveryDays).Where(day => day % TestEveryDays == 0).Append(fullDays[^1]).ToHashSet();
        var byUse = steps.ToLookup(step => tested.Contains(history.Days[step]));
        return new([.. byUse[false]], [.. byUse[true]]);
    }
}

/// <summary>A balance's fits, and their tests on days that they did not see.</summary>
internal sealed record Experiment(Balance Balance, DaySplit Days, Run[] Fitted, Run[] Tested)
{
    private const double LeastExplainedShare = 0.25;

    public static Experiment? Of(Balance balance, History history) =>
        DaySplit.Of(history, balance.IsUsable) is { } days
        && (balance.RunsOf(days.Fitted), balance.RunsOf(days.Tested)) is ([_, ..] fitted, [_, ..] tested)
            ? new Experiment(balance, days, fitted, tested)
            : null;

    public Estimate[] Fit(Estimate[] priors, double leastNoise, double[]? start = null) =>
        LeastSquares.Fit(priors, parameters => Balance.Residuals(parameters, Fitted), leastNoise, start);

    /// <summary>
    /// Whether a fit explains clearly more than a state that stands still, or than the given capacity. In a steady room a fit
    /// chases the noise, and its deviations look no worse for that.
    /// </summary>
    /// <param name="priors">The capacity comes first.</param>
    public bool Identifies(Estimate[] found, Estimate[] priors, double leastNoise)
    {
        double Unexplained(Estimate[] fit) => LeastSquares.RootMeanSquare(Balance.Residuals(Estimate.ValuesOf(fit), Fitted));

        var rivalAtLeast = Unexplained(found) / Math.Sqrt(1 - LeastExplainedShare);
        return LeastSquares.RootMeanSquare(Balance.Movements(Fitted)) > rivalAtLeast
            || Unexplained(Fit([priors[0] with { Deviation = 0 }, .. priors[1..]], leastNoise)) > rivalAtLeast;
    }

    /// <param name="parameters">Null for the prediction that nothing changes.</param>
    public double Error(double[]? parameters) =>
        LeastSquares.RootMeanSquare([.. Balance.PredictionErrors(parameters, Tested).SelectMany(errors => errors)]);

    public TestErrors Test(double[] fitted, double[] given) =>
        new(Error(fitted), Error(given), Error(null), Hours(Fitted), Hours(Tested))
        {
            OneHour = Ahead(fitted, hours: 1),
            FourHours = Ahead(fitted, hours: 4),
        };

    /// <summary>From every tested reading that has so many usable hours after it.</summary>
    private AheadError? Ahead(double[] parameters, double hours)
    {
        var (count, steps) = (Balance.StepsIn(hours), Days.Tested);
        Run[] runs = [.. steps.Where((first, i) => i + count <= steps.Length && steps[i + count - 1] == first + count - 1)
            .Select(first => new Run(first, count))];
        double AtEnd(double[]? of) =>
            LeastSquares.RootMeanSquare([.. Balance.PredictionErrors(of, runs).Select(errors => errors[^1])]);

        return runs.Length > 0 ? new(AtEnd(parameters), AtEnd(null)) : null;
    }

    private double Hours(Run[] runs) => runs.Sum(run => run.Count) * Balance.Building.StepHours;
}
