using HvacCloud.Control.Loop;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Comparison;

/// <summary>A reproduction's results as Markdown.</summary>
internal static class ResultTables
{
    // Up to these, a run counts as holding comfort or CO2, as the paper's Y does.
    private const double HeldDiscomfortKh = 0.3;
    private const double HeldCo2Ppm = 15;

    private static readonly string[] BenchmarkHeaders =
    [
        "zones", "controller", "cost", "against tldm", "in the paper", "ms a plan", "comfort held (K·h)",
        "CO2 held (worst ppm over)", "L/s a person",
    ];

    private static readonly string[] OfficeHeaders =
    [
        "office", "controller", "cost", "against rules", "energy kWh", "peak kW", "discomfort K·h", "worst ppm over",
        "worst L/s short",
    ];

    /// <summary>The paper's two tables: one for its smallest building, and one for all the larger ones.</summary>
    public static IEnumerable<string> OfBenchmarks(IReadOnlyList<Trial> trials)
    {
        var bySize = trials.ToLookup(trial => trial.Zones <= PaperCosts.Sizes[0]);
        return
        [
            .. Section("The benchmark", BenchmarkTable([.. bySize[true]])),
            .. Section("Larger buildings", BenchmarkTable([.. bySize[false]])),
        ];
    }

    public static IEnumerable<string> OfOffices(IReadOnlyList<Trial> trials) =>
        Section("Offices, against today's practice", Table(OfficeHeaders, trials, ControllerCatalog.Rules, OfficeCells));

    private static string[] BenchmarkTable(Trial[] trials) =>
        Table(BenchmarkHeaders, trials, ControllerCatalog.Tldm, BenchmarkCells);

    private static string[] BenchmarkCells(Trial trial, RunSummary run, RunSummary tldm) =>
    [
        $"{trial.Zones}", trial.Controller, $"{run.Cost:0.00}", Against(run, tldm),
        PaperCosts.AgainstTldm(trial.Zones, trial.Controller), $"{1000 * run.SolveSeconds:0.0}",
        $"{Held(run.DiscomfortKh <= HeldDiscomfortKh)} ({run.DiscomfortKh:0.00})",
        $"{Held(run.WorstCo2Ppm <= HeldCo2Ppm)} ({run.WorstCo2Ppm:0})",
        trial.Rates is { } rates ? $"{rates.LsPerPerson:0.0}" : "-",
    ];

    private static string[] OfficeCells(Trial trial, RunSummary run, RunSummary rules) =>
    [
        trial.Building, trial.Controller, $"{run.Cost:0.00}", Against(run, rules), $"{run.EnergyKwh:0.0}", $"{run.PeakKw:0.0}",
        $"{run.DiscomfortKh:0.00}", $"{run.WorstCo2Ppm:0}", $"{run.WorstVentilationLs:0.0}",
    ];

    private static string Against(RunSummary run, RunSummary reference) =>
        run == reference ? "-" : Difference.Percent(run.Cost, reference.Cost);

    /// <param name="cells">A row, from a run and the reference controller's run on the same building.</param>
    private static string[] Table(
        string[] headers, IReadOnlyList<Trial> trials, string reference, Func<Trial, RunSummary, RunSummary, string[]> cells)
    {
        if (trials.Count == 0)
            return [];

        var references = trials.Where(trial => trial.Controller == reference)
            .ToDictionary(trial => trial.Building, trial => trial.Run!);
        string[] notes = [.. Notes(trials)];
        return
        [
            Line(headers),
            Line(headers.Select((_, column) => column < 2 ? "---" : "---:")),
            .. trials.Where(trial => trial.Run is not null)
                .Select(trial => Line(cells(trial, trial.Run!, references[trial.Building]))),
            .. notes.Length > 0 ? notes.Prepend("") : [],
        ];
    }

    private static IEnumerable<string> Notes(IReadOnlyList<Trial> trials) =>
    [
        .. trials.Where(trial => trial.Run is null).DistinctBy(trial => trial.Controller)
            .Select(trial => $"- `{trial.Controller}` is left out from {trial.Zones} zones. {trial.Failure}"),
        .. trials.Where(trial => trial.Run?.Fallbacks > 0)
            .Select(trial => $"- `{trial.Controller}` fell back on rules in {trial.Run!.Fallbacks} epochs of {trial.Building}."),
    ];

    private static string[] Section(string title, string[] table) => table.Length > 0 ? [$"## {title}", "", .. table, ""] : [];

    private static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";

    private static string Held(bool held) => held ? "yes" : "no";
}
