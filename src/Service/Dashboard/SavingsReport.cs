using HvacCloud.Control.Savings;
using HvacCloud.Formats.Buildings;

namespace HvacCloud.Service.Dashboard;

/// <summary>What the savings report's script draws. The command prints the same table.</summary>
internal sealed class SavingsReport(BuildingConfig config, SavingsResult result)
{
    public string Building => config.Id;

    public SavingsResult Result => result;

    public ComparisonTable Table => new(
        ["", "own controls\nestimated", "live days", "saved", "at least\n90 % interval", "at most\n90 % interval"],
        [
            .. Row($"Cost{InCurrency}", result.Cost),
            .. Row("of it, electricity used", result.CostParts?.Energy),
            .. Row("of it, demand", result.CostParts?.Demand),
            .. Row("of it, gas", result.CostParts?.Gas),
            .. Row("Electricity, kWh", result.ElectricKwh),
            .. Row("Gas, kWh", result.GasKwh),
        ],
        ["A saving below zero is a loss."]);

    /// <summary>Null where there is no model.</summary>
    public string? Fit => result.Fit is { CvRmsePct: { } errorPct, NmbePct: { } biasPct }
        ? $"The model of {result.Meter} rests on {Conclusions.Count(result.Fit.Days, "baseline day")}. Predicting each from the "
            + $"others, it misses by {errorPct:0.0} % (CV(RMSE)), with a bias of {Math.Round(biasPct, 1) + 0:0.0} % (NMBE)."
        : null;

    private string InCurrency => result.Currency is { } currency ? $", {currency}" : "";

    private static string[][] Row(string name, Saving? saving) => saving is var (baseline, saved, low, high)
        ? [[name, .. new[] { baseline, baseline - saved, saved, low, high }.Select(Conclusions.Amount)]]
        : [];
}
