using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Buildings;

namespace HvacCloud.Cli.Commands.Compare;

/// <summary>What a comparison shows. A saving on the first run counts only where comfort and air are no worse.</summary>
internal sealed class ComparisonConclusion(IReadOnlyList<RunSummary> runs, BuildingConfig config)
{
    /// <summary>What a zone may miss by in a day beyond the first run's: a tenth of a degree, or 25 ppm, for an hour.</summary>
    private const double DiscomfortKhADay = 0.1;
    private const double Co2ExcessPpmhADay = 25;

    /// <summary>A smaller share of the cost would be shown as 0.0 %.</summary>
    private const double LeastSaving = 0.0005;

    private readonly RunSummary first = runs[0];

    public string Sentence => (Cheaper.Where(run => Misses(run).Count == 0).MinBy(run => run.Cost), Cheaper.Any()) switch
    {
        _ when runs.Count == 1 => $"{first.Controller} costs {ScoreView.Money(first.Cost, config)}, and no other controller ran.",
        ({ } best, _) => $"{best.Controller} costs the least at equal comfort and air: "
            + $"{Saving(best)} less than {first.Controller}.",
        (_, true) => $"No controller costs less than {first.Controller} at equal comfort and air.",
        _ => $"No controller costs less than {first.Controller}.",
    };

    /// <summary>By the controller's name.</summary>
    public Dictionary<string, string> Flags => Cheaper.Where(run => Misses(run).Count > 0).ToDictionary(
        run => run.Controller,
        run => $"{run.Controller} saves {Saving(run)}, but with {string.Join(", and ", Misses(run))}.");

    private IEnumerable<RunSummary> Cheaper => runs.Where(run => first.Cost - run.Cost > LeastSaving * Math.Abs(first.Cost));

    private string Saving(RunSummary run) => ScoreView.Money(first.Cost - run.Cost, config)
        + (first.Cost == 0 ? "" : $" ({100 * (first.Cost - run.Cost) / Math.Abs(first.Cost):0.0} %)");

    private List<string> Misses(RunSummary run)
    {
        var (days, air) = (Math.Max(1, (config.Step * run.Epochs).TotalDays), config.Shown.OutdoorAir);
        List<string> misses = [];
        if (run.DiscomfortKh > first.DiscomfortKh + DiscomfortKhADay * days)
            misses.Add($"more discomfort ({ScoreView.Discomfort(run, config)} against {ScoreView.Discomfort(first, config)})");
        if (run.Co2ExcessPpmh > first.Co2ExcessPpmh + Co2ExcessPpmhADay * days)
            misses.Add($"more CO2 over the limit ({run.Co2ExcessPpmh:0} against {first.Co2ExcessPpmh:0} ppm·h)");
        if (run.WorstVentilationLs > first.WorstVentilationLs + Violations.ToleranceLs)
            misses.Add(
                $"less outdoor air ({air.Text(run.WorstVentilationLs)} short against {air.Text(first.WorstVentilationLs)})");
        return misses;
    }
}
