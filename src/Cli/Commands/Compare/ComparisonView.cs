using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Comparison;
using HvacCloud.Control.Loop;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Dashboard;

namespace HvacCloud.Cli.Commands.Compare;

/// <summary>Several controllers' runs, for a person to read.</summary>
internal static class ComparisonView
{
    private const string Flag = "*";

    public static ReportData Report(IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        var text = Describe([.. runs.Select(run => run.Summary)], config);
        return new(config, runs, text with { Table = text.Table with { Notes = [.. Caveats(runs, config)] } });
    }

    public static void Print(IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        var (epochs, text) = (runs[0].Summary.Epochs, Describe([.. runs.Select(run => run.Summary)], config));
        Output.Line($"{config.Id}, for {epochs} epochs ({epochs * config.Model.StepHours:0.#} h)");
        Output.Line(text.Conclusion);
        Output.Line();
        Output.Write(text.Table);
        foreach (var flag in text.Flags.Values)
            Output.Line($"{Flag} {flag}");
        if (text.Bill is not { } bill)
            return;

        Output.Line();
        Output.Write(bill);
    }

    public static ComparisonText Describe(IReadOnlyList<RunSummary> runs, BuildingConfig config)
    {
        var (first, conclusion) = (runs[0], new ComparisonConclusion(runs, config));
        var (flags, difference, air) = (conclusion.Flags, config.Shown.TempDifference, config.Shown.OutdoorAir);
        (string Name, string? Unit, string Meaning, Func<RunSummary, string> Cell)[] columns =
        [
            ("cost", config.Tariff?.Currency, "The whole bill: electricity, demand charges and gas.", run => $"{run.Cost:0.00}"),
            ("change", null, $"In cost, against {first.Controller}. Below zero is a saving; {Flag} marks one that misses more.",
                run => run == first ? ""
                    : (flags.ContainsKey(run.Controller) ? Flag : "") + Difference.Percent(run.Cost, first.Cost)),
            ("energy", "kWh", "What the air system used, of both fuels.", run => $"{run.EnergyKwh:0.0}"),
            ("peak", "kW", "The air system's highest power in any step.", run => $"{run.PeakKw:0.0}"),
            ("comfort", $"{difference.Symbol}·h", "Degrees outside the band times hours, for the mean zone. Zero is best.",
                run => difference.Number(run.DiscomfortKh, digits: 2)),
            ("CO2", "ppm·h", "CO2 over the limit times hours, for the mean zone. Zero is best.",
                run => $"{run.Co2ExcessPpmh:0.0}"),
            ("air", air.Symbol, "The most that any zone fell short of its outdoor air.",
                run => air.Number(run.WorstVentilationLs, digits: 1)),
            ("rounds", null, "How many iterations a plan took, in the mean.", run => $"{run.Rounds:0.#}"),
            ("time", "a plan", "How long a plan took to compute, on one thread.", run => ScoreView.Time(run.SolveSeconds)),
        ];
        var table = new ComparisonTable(
            ["controller", .. columns.Select(column => $"{column.Name}\n{column.Unit}")],
            [.. runs.Select(run => (string[])[run.Controller, .. columns.Select(column => column.Cell(run))])],
            [
                $"The change is in cost, against {first.Controller}.",
                "Comfort and CO2 are a zone's mean miss; air is the worst ventilation miss.",
            ]);
        var meanings = columns.ToDictionary(column => column.Name, column => column.Meaning);
        return new(conclusion.Sentence, flags, table, meanings, ScoreView.Bill(runs, config));
    }

    /// <summary>The plans' warnings, each once, and whatever makes a run's figures less than its controller's own.</summary>
    public static void Warn(IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        Output.Warn(runs.SelectMany(run => run.Epochs).SelectMany(epoch => epoch.Plan.Warnings)
            .DistinctBy(warning => (warning.Code, warning.Zone)));
        foreach (var rates in runs.Select(run => run.Rates).OfType<DcvRates>().Where(rates => rates.HoldsCo2))
            Output.Note(rates.Describe(config.Shown));
        foreach (var caveat in Caveats(runs, config))
            Output.Warn(caveat);
    }

    private static IEnumerable<string> Caveats(IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        foreach (var run in runs)
        {
            var (name, epochs) = (run.Summary.Controller, run.Summary.Epochs);
            if (run.Rates is { HoldsCo2: false } rates)
                yield return rates.Describe(config.Shown);
            if (run.Summary.Fallbacks > 0)
                yield return $"{name} had no plan in {run.Summary.Fallbacks} of {epochs} epochs, which ran on rules.";
            if (run.Stopped > 0)
                yield return $"{name} did not converge in {run.Stopped} of {epochs} epochs, and used its best plan.";
        }
    }
}
