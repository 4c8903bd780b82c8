using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Comparison;
using HvacCloud.Control.Loop;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac simulate</c>: a controller in closed loop with a simulated building.</summary>
internal sealed class SimulateCommand
{
    private readonly Argument<string> folder = CommonOptions.Folder();
    private readonly Option<string?> controller = CommonOptions.Controller();
    private readonly PeriodOptions period = new();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ExecutorOptions executor = new();
    private readonly Option<string?> plant = new("--plant")
    {
        Description = "What the building is really like. The controller sees only its own folder, and the measurements.",
        HelpName = "FOLDER",
    };

    private readonly Option<string?> trace = new("--trace")
    {
        Description = "Write each step's setpoints and states to this CSV file.",
        HelpName = "FILE",
    };

    private readonly Option<bool> thermostats = new("--thermostats")
    {
        Description = "Apply plans as thermostat setpoints, through the zones' own loops, in place of flows.",
    };

    public static Command Create()
    {
        var simulate = new SimulateCommand();
        var command = new Command("simulate", "Control a simulated building step by step, and print its cost and comfort.")
        {
            simulate.folder, simulate.controller, simulate.plant, simulate.thermostats,
            simulate.trace, simulate.json,
        };
        simulate.period.AddTo(command);
        simulate.executor.AddTo(command);
        command.SetAction(simulate.RunAsync);
        return command.WithExamples(
            "hvac simulate my-building",
            "hvac simulate my-building --controller joint --epochs 48 --trace day.csv --json",
            "hvac simulate my-building --plant my-building-as-it-is --thermostats");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var data = Folders.ReadIndexed(parsed.GetRequiredValue(folder));
        var options = period.Read(parsed, data.Config) with
        {
            Controller = parsed.GetValue(controller),
            Plant = parsed.GetValue(plant) is { } path ? Folders.ReadIndexed(path) : null,
            Thermostats = parsed.GetValue(thermostats),
        };

        var rates = await LongWork.WaitAsync(
            "Tuning", () => DcvTuning.TuneAsync(data, options, period.Epochs(parsed), cancellation));
        if (rates is not null)
            Output.Note((rates.HoldsCo2 ? "" : "warning: ") + rates.Describe(data.Config.Shown));

        var summary = await executor.RunAsync(
            parsed,
            data.Config,
            runner => RunAsync(new ClosedLoop(data, rates?.Apply(runner) ?? runner, options), data.Config, parsed, cancellation),
            cancellation);
        if (parsed.GetValue(json))
            Output.Json(summary);
        else
            ScoreView.Print(summary, data.Config);
    }

    private async Task<RunSummary> RunAsync(
        ClosedLoop loop, BuildingConfig config, ParseResult parsed, CancellationToken cancellation)
    {
        var count = period.Epochs(parsed) ?? loop.CountEpochs();
        await using var file = parsed.GetValue(trace) is { } path ? CreateTrace(path) : null;
        var traceWriter = file is null ? null : new TraceWriter(file, config);

        // A warning that every epoch repeats is told once, as it first came.
        List<PlanWarning> warnings = [.. loop.Building.StartWarnings];
        var told = warnings.Select(warning => (warning.Code, warning.Zone)).ToHashSet();
        var summary = await LongWork.CountAsync("Simulating", count, advance => loop.RunAsync(count, epoch =>
        {
            traceWriter?.Write(epoch.Time, epoch.Controls, epoch.Outcome.End);
            warnings.AddRange(epoch.Plan.Warnings.Where(warning => told.Add((warning.Code, warning.Zone))));
            advance();
        }, cancellation));

        Output.Warn(warnings);
        return summary;
    }

    private StreamWriter CreateTrace(string path)
    {
        try
        {
            return new StreamWriter(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(trace.Name, $"the file cannot be written. {exception.Message}");
        }
    }
}
