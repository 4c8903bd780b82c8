using HvacCloud.Control.Loop;
using HvacCloud.Formats.Buildings;

namespace HvacCloud.Cli.Terminal;

/// <summary>A closed loop's bill and comfort, for a person to read.</summary>
internal static class ScoreView
{
    public static void Print(RunSummary run, BuildingConfig config)
    {
        Output.Line($"{config.Id} under {run.Controller}, for {run.Epochs} epochs ({run.Epochs * config.Model.StepHours:0.#} h)");
        Output.Write(Output.Table(2, "figure", "result")
            .AddText("cost", Money(run.Cost, config))
            .AddText("energy", $"{run.EnergyKwh:0.0} kWh, at most {run.PeakKw:0.0} kW")
            .AddText("discomfort", $"{run.DiscomfortKh:0.00} K·h a zone, at worst {run.WorstTempK:0.00} K")
            .AddText("CO2 over its limit", $"{run.Co2ExcessPpmh:0.0} ppm·h a zone, at worst {run.WorstCo2Ppm:0} ppm")
            .AddText("outdoor air short", $"at worst {run.WorstVentilationLs:0.0} L/s")
            .AddText("a plan takes", $"{Time(run.SolveSeconds)} and {run.Rounds:0.#} rounds, at most {run.MaxRounds}")
            .AddText("epochs without a plan", $"{run.Fallbacks}"));
    }

    public static string Money(double amount, BuildingConfig config) => $"{amount:0.00} {config.Tariff?.Currency}".TrimEnd();

    public static string Time(double seconds) => seconds < 1 ? $"{1000 * seconds:0.0} ms" : $"{seconds:0.00} s";
}
