namespace HvacCloud.Control.Savings;

/// <summary>Puts a saving into words, and claims no more than its interval does.</summary>
internal static class Conclusions
{
    private const int LongestTrialDays = 365;
    private const int ShortestTrialDays = 14;

    /// <summary>Against the baseline. A bound this near zero is rounding, on a meter without noise.</summary>
    private const double Resolution = 1e-6;

    public static string Count(int count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>Whole numbers, unless they would hide the figure.</summary>
    public static string Amount(double value) => Math.Abs(value) < 10 ? $"{Math.Round(value, 2) + 0:N2}" : $"{value:N0}";

    public static SavingsResult TooFewDays(Meter? meter)
    {
        var days = meter?.Days ?? [];
        var (live, own) = (days.Count(day => day.Live), days.Count(day => !day.Live));
        var moreDays = Math.Max(2 * (EnergySaving.LeastBaselineDays - own), 4);
        var why = meter is null ? "there is no meter reading"
            : days.Count == 0 ? "no day has both its meter readings and an outdoor temperature"
            : live == 0 ? "no day is live. Mark days with live 1, or say since when plans were followed"
            : $"it has {Count(own, "day")} under the building's own controls, and needs at least "
                + $"{EnergySaving.LeastBaselineDays} that are like the live ones and within a year of them";
        var conclusion = $"The data cannot yet tell: {why}. A first estimate takes about {moreDays} more days of trial.";
        return new(SavingsVerdict.CannotTell, conclusion, new(null, null, own)) { MoreDays = moreDays };
    }

    /// <summary>Adds the verdict, the conclusion and the days still needed.</summary>
    public static SavingsResult Draw(SavingsResult result)
    {
        var (saving, unit, of) = result.Cost is { } cost ? (cost, result.Currency ?? "in money", "cost")
            : result.ElectricKwh is { } electric ? (electric, "kWh", "electricity")
            : (result.GasKwh!, "kWh", "gas");
        var days = $"Over {Count(result.JudgedDays, "live day")}";
        string Claim(double size, double least, double most) =>
            $"{Amount(size)} {unit}"
            + (saving.Baseline > 0 ? $", or {100 * size / saving.Baseline:0.0} % of those days' {of}" : "")
            + $". With 90 % confidence it lies between {Amount(least)} and {Amount(most)}.";

        var resolution = Resolution * Math.Abs(saving.Baseline);
        SavingsResult Sure(SavingsVerdict verdict, string claim) =>
            result with { Verdict = verdict, Conclusion = $"{days}, {claim}" };
        if (saving.Low > resolution)
            return Sure(SavingsVerdict.Saving, $"the saving was {Claim(saving.Saved, saving.Low, saving.High)}");
        if (saving.High < -resolution)
            return Sure(SavingsVerdict.Loss, $"there was a loss of {Claim(-saving.Saved, -saving.High, -saving.Low)}");

        var moreDays = MoreDays(result, saving);
        return result with
        {
            Verdict = SavingsVerdict.CannotTell,
            MoreDays = moreDays,
            Conclusion = $"The data cannot yet tell whether anything was saved. {days}, the result lies between a loss of "
                + $"{Amount(-saving.Low)} and a saving of {Amount(saving.High)} {unit}, with 90 % confidence. "
                + (moreDays is null
                    ? $"The estimate, {Amount(saving.Saved)}, is so near zero that it would take "
                        + $"over {LongestTrialDays} more days of trial."
                    : $"If the estimate of {Amount(saving.Saved)} is right, about {moreDays} more days of trial will show it."),
        };
    }

    /// <summary>
    /// A trial's interval, for each live day, shrinks with the root of its length. One that sets a later time against an earlier
    /// does not, since drift grows, so there the days are those of a new trial: two means of days with the baseline's scatter.
    /// </summary>
    private static int? MoreDays(SavingsResult result, Saving saving)
    {
        const double Deviations90 = 1.7;
        var days = result.Alternating
            ? result.Days.Count * (Math.Pow((saving.High - saving.Saved) / saving.Saved, 2) - 1)
            : Math.Pow(2 * Deviations90 * (result.Fit.CvRmsePct ?? double.NaN) / 100 * saving.Baseline / saving.Saved, 2);
        var fewestDays = result.Alternating ? 2 : ShortestTrialDays;
        return days <= LongestTrialDays ? Math.Max((int)Math.Ceiling(days), fewestDays) : null;
    }
}
