using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac sample</c>: writes a made-up building to try the other commands on.</summary>
internal sealed class SampleCommand
{
    private readonly Argument<string> name = new Argument<string>("NAME")
    {
        Description = "The paper's benchmark, or an office: in hot and humid weather, in cool weather, or with two AHUs.",
    }.AcceptOnlyFromAmong([.. SampleBuildings.Names]);

    private readonly Argument<string> folder = new("FOLDER")
    {
        Description = "Where to write it. It must not hold a building yet.",
    };
    private readonly Option<int?> zones = CommonOptions.Count(
        "--zones", "How many zones. Default: 5 to 12, by sample.", Limits.Zones);
    private readonly Option<int?> seed = CommonOptions.Count("--seed", "Another seed gives other rooms and people. Default: 1.");

    public static Command Create()
    {
        var sample = new SampleCommand();
        var command = new Command("sample", "Write a made-up building with a day of inputs.")
        {
            sample.name, sample.folder, sample.zones, sample.seed,
        };
        command.SetAction(sample.Run);
        return command.WithExamples(
            "hvac sample office-hot my-office", "hvac sample benchmark benchmark-100 --zones 100 --seed 7");
    }

    private void Run(ParseResult parsed)
    {
        var path = parsed.GetRequiredValue(folder);
        var sample = SampleBuildings.Named(parsed.GetRequiredValue(name), parsed.GetValue(zones), parsed.GetValue(seed) ?? 1);
        NewFolder.Check(path);
        NewFolder.Write(sample, path);
        Output.Line(
            $"Wrote {sample.Config.Id}, a {sample.Config.Model.Zones.Count}-zone building, to {path}. Next: hvac compare {path}");
    }
}
