using System.CommandLine;
using HvacCloud.Control.Loop;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Cli;

/// <summary>The options that say when a simulation begins and ends.</summary>
internal sealed class PeriodOptions
{
    private readonly Option<int?> epochs =
        CommonOptions.Count("--epochs", "How many steps to run. Default: site.csv's steps, less the horizon.");

    private readonly Option<string?> from = new("--from")
    {
        Description = "Begin at this time, with the rooms as first measured. Without an offset, it is the building's time.",
        HelpName = "TIME",
    };

    private readonly Option<string?> to = new("--to") { Description = "End at this time.", HelpName = "TIME" };

    public void AddTo(Command command)
    {
        command.Add(epochs);
        command.Add(from);
        command.Add(to);
    }

    public int? Epochs(ParseResult parsed) => parsed.GetValue(epochs);

    public LoopOptions Read(ParseResult parsed, BuildingConfig config)
    {
        Instant? Time(Option<string?> option) =>
            parsed.GetValue(option) is { } text ? Times.Parse(text, config.TimeZone, option.Name) : null;

        return Epochs(parsed) is not null && Time(to) is not null
            ? throw new InputException(to.Name, $"it cannot be given with {epochs.Name}, since both say when to end.")
            : new LoopOptions { From = Time(from), To = Time(to) };
    }
}
