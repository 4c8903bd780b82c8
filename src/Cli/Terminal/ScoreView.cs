using HvacCloud.Control.Billing;
using HvacCloud.Control.Loop;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Dashboard;

namespace HvacCloud.Cli.Terminal;

/// <summary>A closed loop's bill and comfort, for a person to read.</summary>
internal static class ScoreView
{
    public static void Print(RunSummary run, BuildingConfig config)
    {
        var units = config.Shown;
        Output.Line($"{config.Id} under {run.Controller}, for {run.Epochs} epochs ({run.Epochs * config.Model.StepHours:0.#} h)");
        Output.Write(Output.Table(2, "figure", "result")
            .AddText("cost", Money(run.Cost, config))
            .AddText("energy", $"{run.EnergyKwh:0.0} kWh, at most {run.PeakKw:0.0} kW")
            .AddText("discomfort", $"{Discomfort(run, config)} a zone, at worst {units.TempDifference.Text(run.WorstTempK, 2)}")
            .AddText("CO2 over its limit", $"{run.Co2ExcessPpmh:0.0} ppm·h a zone, at worst {run.WorstCo2Ppm:0} ppm")
            .AddText("outdoor air short", $"at worst {units.OutdoorAir.Text(run.WorstVentilationLs, 1)}")
            .AddText("a plan takes", $"{Time(run.SolveSeconds)} and {run.Rounds:0.#} rounds, at most {run.MaxRounds}")
            .AddText("epochs without a plan", $"{run.Fallbacks}"));
        if (Bill([run], config) is { } bill)
            Output.Write(bill);
    }

    /// <summary>Each run's bill, by part and by month. Null where it is one month of the air system's kWh alone.</summary>
    public static ComparisonTable? Bill(IReadOnlyList<RunSummary> runs, BuildingConfig config)
    {
        static bool HasOtherLoad(RunSummary run) => Math.Abs(run.ElectricKwh - run.EnergyKwh) > 0.1;
        if (runs.All(run => run is { Months.Count: <= 1, Bill.Demand: 0, GasKwh: 0 } && !HasOtherLoad(run)))
            return null;

        static string[] Row(string name, BillingMonth month) =>
        [
            name, $"{month.Bill.Energy:0.00}", $"{month.Bill.Demand:0.00}", $"{month.Bill.Gas:0.00}", $"{month.Bill.Total:0.00}",
            $"{month.ElectricKwh:0}", $"{month.GasKwh:0}", $"{month.PeakElectricKw:0.0}",
        ];

        static IEnumerable<string[]> Rows(RunSummary run) =>
        [
            Row(run.Controller, new(default, run.Bill, run.ElectricKwh, run.GasKwh, run.PeakElectricKw)),
            .. run.Months.Count > 1 ? run.Months.Select(month => Row($"from {Times.Format(month.From)}", month)) : [],
        ];

        var currency = config.Tariff?.Currency;
        return new(
            [
                "the bill", $"energy\n{currency}", $"demand\n{currency}", $"gas\n{currency}", $"total\n{currency}",
                "electricity\nkWh", "gas\nkWh", "peak\nkW",
            ],
            [.. runs.SelectMany(Rows)],
            ["This is the whole building's bill. A part of a month pays its demand charges in full."]);
    }

    public static string Discomfort(RunSummary run, BuildingConfig config) =>
        $"{config.Shown.TempDifference.Text(run.DiscomfortKh, 2)}·h";

    public static string Money(double amount, BuildingConfig config) => $"{amount:0.00} {config.Tariff?.Currency}".TrimEnd();

    public static string Time(double seconds) => seconds < 1 ? $"{1000 * seconds:0.0} ms" : $"{seconds:0.00} s";
}
