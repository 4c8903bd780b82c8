using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Comparison;
using HvacCloud.Formats;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac reproduce</c>: the paper's result tables, and the saving on the sample offices, as Markdown.</summary>
internal sealed class ReproduceCommand
{
    private const int DefaultSeconds = 600;
    private const int EpochsInADay = 48;

    private readonly Option<int?> seed = CommonOptions.Count("--seed", "Another seed gives other walls and people. Default: 1.");
    private readonly Option<int?> epochs = CommonOptions.Count("--epochs", "Run only the day's first steps.", EpochsInADay);
    private readonly Option<int?> timeLimit = CommonOptions.Count(
        "--time-limit", $"The seconds that centralized or sqp may take for one building's day. Default: {DefaultSeconds}.");

    private readonly Option<int[]> zones = new("--zones")
    {
        Description = $"The benchmark's sizes. Default: {string.Join(',', PaperCosts.Sizes)}.",
        HelpName = "N,N,…",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = ParseSizes,
    };

    public static Command Create()
    {
        var reproduce = new ReproduceCommand();
        var command = new Command(
            "reproduce", "Write the paper's result tables again, and the saving on the sample offices, as Markdown.")
        {
            reproduce.zones, reproduce.seed, reproduce.epochs, reproduce.timeLimit,
        };
        command.SetAction(reproduce.RunAsync);
        return command.WithExamples("hvac reproduce > results.md", "hvac reproduce --zones 5,10 --seed 2 --time-limit 60");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var options = new ReproductionOptions(
            parsed.GetValue(zones) is [_, ..] sizes ? sizes : PaperCosts.Sizes,
            parsed.GetValue(seed) ?? 1,
            parsed.GetValue(epochs),
            TimeSpan.FromSeconds(parsed.GetValue(timeLimit) ?? DefaultSeconds));

        var lines = await LongWork.CountAsync("Simulating days", Reproduction.CountTrials(options), async advance =>
        {
            var reproduction = new Reproduction(options, advance);
            var benchmarks = await reproduction.RunBenchmarksAsync(cancellation);
            return ResultTables.OfBenchmarks(benchmarks)
                .Concat(ResultTables.OfOffices(await reproduction.RunOfficesAsync(cancellation)));
        });
        Output.Line(string.Join('\n', lines).TrimEnd());
    }

    private static int[] ParseSizes(ArgumentResult result)
    {
        var sizes = result.Tokens[0].Value.Split(',')
            .Select(word => int.TryParse(word, CultureInfo.InvariantCulture, out var size) ? size : 0).Distinct().ToArray();
        if (sizes.Any(size => size is < 1 or > Limits.Zones))
            result.AddError($"--zones: '{result.Tokens[0].Value}' is not a list of whole numbers from 1 to {Limits.Zones:N0}.");
        return sizes;
    }
}
