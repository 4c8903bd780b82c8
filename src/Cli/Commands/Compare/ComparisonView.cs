using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Comparison;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Dashboard;
using Spectre.Console;

namespace HvacCloud.Cli.Commands.Compare;

/// <summary>Several controllers' runs, for a person to read.</summary>
internal static class ComparisonView
{
    public static ReportData Report(IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        var table = Tabulate(runs, config);
        return new(config, runs, table with { Notes = [.. table.Notes, .. Caveats(runs)] });
    }

    public static void Print(IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        var (epochs, (headings, rows, notes)) = (runs[0].Summary.Epochs, Tabulate(runs, config));
        var table = Output.Table(1, headings);
        foreach (var row in rows)
            table.AddText(row);

        Output.Line($"{config.Id}, for {epochs} epochs ({epochs * config.Model.StepHours:0.#} h)");
        Output.Write(FitEightyColumns(table));
        foreach (var note in notes)
            Output.Line(note);
    }

    /// <summary>The cells that the terminal and the report both show.</summary>
    public static ComparisonTable Tabulate(IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        var first = runs[0].Summary;
        var rows = runs.Select(run => run.Summary).Select((run, index) => (string[])
        [
            run.Controller, $"{run.Cost:0.00}", index == 0 ? "" : Difference.Percent(run.Cost, first.Cost),
            $"{run.EnergyKwh:0.0}", $"{run.PeakKw:0.0}", $"{run.DiscomfortKh:0.00}", $"{run.Co2ExcessPpmh:0.0}",
            $"{run.WorstVentilationLs:0.0}", $"{run.Rounds:0.#}", ScoreView.Time(run.SolveSeconds),
        ]);
        return new(
            [
                "controller", $"cost\n{config.Tariff?.Currency}", "change", "energy\nkWh", "peak\nkW",
                "comfort\nK·h", "CO2\nppm·h", "air\nL/s", "rounds", "time\na plan",
            ],
            [.. rows],
            [
                $"The change is in cost, against {first.Controller}.",
                "Comfort and CO2 are a zone's mean miss; air is the worst ventilation miss.",
            ]);
    }

    /// <summary>The plans' warnings, each once, and whatever makes a run's figures less than its controller's own.</summary>
    public static void Warn(IReadOnlyList<ControllerRun> runs)
    {
        Output.Warn(runs.SelectMany(run => run.Epochs).SelectMany(epoch => epoch.Plan.Warnings)
            .DistinctBy(warning => (warning.Code, warning.Zone)));
        foreach (var rates in runs.Select(run => run.Rates).OfType<DcvRates>().Where(rates => rates.HoldsCo2))
            Output.Note(rates.Describe());
        foreach (var caveat in Caveats(runs))
            Output.Warn(caveat);
    }

    public static IEnumerable<string> Caveats(IReadOnlyList<ControllerRun> runs)
    {
        foreach (var run in runs)
        {
            var (name, epochs) = (run.Summary.Controller, run.Summary.Epochs);
            if (run.Rates is { HoldsCo2: false } rates)
                yield return rates.Describe();
            if (run.Summary.Fallbacks > 0)
                yield return $"{name} had no plan in {run.Summary.Fallbacks} of {epochs} epochs, which ran on rules.";
            if (run.Stopped > 0)
                yield return $"{name} did not converge in {run.Stopped} of {epochs} epochs, and used its best plan.";
        }
    }

    private static Table FitEightyColumns(Table table)
    {
        foreach (var column in table.Columns.SkipLast(1))
            column.PadRight(2);
        return table.NoBorder();
    }
}
