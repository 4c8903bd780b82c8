using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Samples;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Formats;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac sample</c>: writes a made-up building to try the other commands on.</summary>
internal sealed class SampleCommand
{
    private readonly Argument<string> name = new Argument<string>("NAME")
    {
        Description = "The paper's benchmark; an office in hot or cool weather, or with two AHUs; or the testbed's trends.",
    }.AcceptOnlyFromAmong([.. SampleBuildings.Names, TestbedSample.Name]);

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
        var command = new Command("sample", "Write a made-up building with its inputs.")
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
        var next = sample.Tables.Meters.Count > 0 ? $"calibrate {path} --out {path}-fitted" : $"compare {path}";
        Output.Line($"Wrote {sample.Config.Id}, a {sample.Config.Model.Zones.Count}-zone building, to {path}. Next: hvac {next}");
    }
}
