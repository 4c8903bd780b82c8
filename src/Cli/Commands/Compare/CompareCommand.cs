using System.CommandLine;
using System.CommandLine.Parsing;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Comparison;
using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Service.Dashboard;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Cli.Commands.Compare;

/// <summary><c>hvac compare</c>: several controllers on the same building and day.</summary>
internal sealed class CompareCommand
{
    private static readonly Duration LongestLineup = Duration.FromDays(7);

    private readonly Argument<string> folder = CommonOptions.Folder();
    private readonly PeriodOptions period = new();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ReportOption report = new("the table and each controller's figures");
    private readonly Option<string[]> controllers = new("--controllers")
    {
        Description =
            $"Costs are set against the first. Default: {string.Join(',', Lineup.All)}, less what is too slow at this size.",
        HelpName = "A,B,…",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = ParseControllers,
    };

    public static Command Create()
    {
        var compare = new CompareCommand();
        var command = new Command(
            "compare", "Simulate several controllers on one building, and set their cost and comfort side by side.")
        {
            compare.folder, compare.controllers, compare.report.Option, compare.json,
        };
        compare.period.AddTo(command);
        command.SetAction(compare.RunAsync);
        return command.WithExamples(
            "hvac compare my-building",
            "hvac compare my-building --report comparison.html",
            "hvac compare my-building --from 2026-01-01 --to 2027-01-01",
            "hvac compare my-building --controllers rules,joint --json");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var data = Folders.ReadIndexed(parsed.GetRequiredValue(folder));
        var options = period.Read(parsed, data.Config);
        var count = period.Epochs(parsed) ?? ControllerRun.CountEpochs(data, options);
        var runs = new List<ControllerRun>();
        var names = parsed.GetValue(controllers) is [_, ..] named ? named : DefaultControllers(data, count);

        // Short runs take turns, so that their times compare.
        foreach (var together in names.Chunk(data.Config.Step * count > LongestLineup ? Environment.ProcessorCount : 1))
        {
            var done = await LongWork.CountAsync(
                $"Simulating {string.Join(" and ", together)}", together.Length * count,
                advance => Task.WhenAll(together.Select(controller => Task.Run(
                    () => TryRunAsync(data, options with { Controller = controller }, count, advance, cancellation)))));
            runs.AddRange(done.OfType<ControllerRun>());
        }

        if (runs.Count == 0)
            throw new ControllerUnavailableException("none of the controllers can run on this machine.");

        ComparisonView.Warn(runs, data.Config);
        if (parsed.GetValue(json))
            Output.Json(runs.Select(run => run.Summary));
        else
            ComparisonView.Print(runs, data.Config);
        report.Write(parsed, writer => HtmlReport.Write(writer, ComparisonView.Report(runs, data.Config)));
    }

    private static async Task<ControllerRun?> TryRunAsync(
        BuildingData data, LoopOptions options, int count, Action advance, CancellationToken cancellation)
    {
        var controller = options.Controller!;
        try
        {
            return await ControllerRun.RunAsync(data, controller, count, advance, cancellation, options);
        }
        catch (ControllerUnavailableException exception)
        {
            Output.Warn($"{controller} is left out. {exception.Message}");
            return null;
        }
    }

    private static string[] DefaultControllers(BuildingData data, int epochs)
    {
        if (data.Config.Step * epochs > LongestLineup)
        {
            Output.Note(
                $"A run of over {LongestLineup.Days} days compares only rules and joint, unless --controllers names others.");
            return [ControllerCatalog.Rules, ControllerCatalog.Joint];
        }

        var zones = data.Config.Model.Zones.Count;
        var slow = Lineup.All.Where(controller => Lineup.IsSlow(controller, zones)).ToArray();
        if (slow.Length > 0)
            Output.Note($"Too slow for {zones} zones, unless named in --controllers: {string.Join(", ", slow)}.");
        return [.. Lineup.All.Except(slow)];
    }

    private static string[] ParseControllers(ArgumentResult result)
    {
        var names = result.Tokens[0].Value.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        foreach (var unknown in names.Except(ControllerCatalog.Names))
            result.AddError($"--controllers: '{unknown}' is not one of {string.Join(", ", ControllerCatalog.Names)}.");
        return [.. names.Distinct()];
    }
}
