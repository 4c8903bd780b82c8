using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Prices;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Text;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac import</c>: other programs' exports, in the folder's own columns.</summary>
internal sealed class ImportCommand
{
    private const string DayFirst = "day-first";
    private const string MonthFirst = "month-first";

    private readonly Option<string?> dateOrder = CommonOptions.Choice(
        "--date-order", "How to read a date such as 03/04/2026, where its file does not tell.", [DayFirst, MonthFirst]);

    private readonly Option<string?> timeZone = new("--time-zone")
    {
        Description = "The zone of times that have no offset. Default: the building's, with --into.",
        HelpName = "IANA",
    };

    private readonly Option<string?> into = new("--into")
    {
        Description = "Merge the rows into this building's folder, by column. Without it, they are printed as CSV.",
        HelpName = "FOLDER",
    };

    public static Command Create() => new("import", "Bring in weather, prices or trend logs.")
    {
        new ImportCommand().Site("weather", "Import an EPW file, Open-Meteo's JSON or CSV, or plain CSV.", WeatherImport.Read)
            .WithExamples("hvac import weather chicago.epw --year 2026 --into my-office"),
        new ImportCommand().Site("prices", "Import SMARD, Energy-Charts, a URDB tariff or plain CSV.", PriceImport.Read)
            .WithExamples(
                "hvac import prices smard.csv --column Belgien", "hvac import prices urdb.json --year 2026 --into my-office"),
        new ImportCommand().Trends()
            .WithExamples("hvac import trends exports > map.csv", "hvac import trends exports --map map.csv --into my-office"),
    };

    private Command Site(string name, string description, Func<InputText, ImportOptions, Imported> read)
    {
        var file = new Argument<string>("FILE") { Description = "The file. Its kind is told by what it holds." };
        var year = CommonOptions.Count(
            "--year", "The year to lay a typical weather year or a tariff on. Default: this one.",
            most: StampParser.LastYear, least: StampParser.FirstYear);
        var column = new Option<string?>("--column") { Description = "The beginning of the header to take.", HelpName = "NAME" };
        var command = new Command(name, description) { file, timeZone, dateOrder, year, column, into };
        command.SetAction(parsed =>
        {
            var options = OptionsOf(parsed) with { Year = parsed.GetValue(year), Column = parsed.GetValue(column) };
            Deliver(read(InputText.FromFile(parsed.GetRequiredValue(file)), options), options, parsed.GetValue(into));
        });
        return command;
    }

    private Command Trends()
    {
        var paths =
            new Argument<string[]>("PATH") { Description = "CSV exports, or folders of them.", Arity = ArgumentArity.OneOrMore };
        var map = new Option<string?>("--map")
        {
            Description = "A point map: point,equipment,quantity,unit. Without it, one is proposed for you to edit.",
            HelpName = "FILE",
        };
        var command = new Command("trends", "Import a building system's trend logs.") { paths, map, timeZone, dateOrder, into };
        command.SetAction(parsed =>
        {
            var options = OptionsOf(parsed);
            var points = parsed.GetValue(map) is { } mapPath
                ? PointMap.Read(InputText.FromFile(mapPath), options.Building)
                : null;
            var files = TrendFiles.Open(parsed.GetRequiredValue(paths), points?.Place, options.Warn);
            if (points is null)
                Propose(files, options);
            else
                Deliver(TrendImport.Read(files, points, options), options, parsed.GetValue(into));
        });
        return command;
    }

    private ImportOptions OptionsOf(ParseResult parsed) => new(Output.Warn)
    {
        NamedZone = parsed.GetValue(timeZone) is { } name ? Times.FindZone(name, timeZone.Name) : null,
        DateOrder = parsed.GetValue(dateOrder) switch
        {
            DayFirst => DateOrder.DayFirst,
            MonthFirst => DateOrder.MonthFirst,
            _ => null,
        },
        Building = parsed.GetValue(into) is { } folder ? BuildingFolder.ReadConfig(folder, Output.Warn) : null,
    };

    private static void Propose(IReadOnlyList<TrendFile> files, ImportOptions options)
    {
        int recognised;
        using (var writer = OpenOutput())
            recognised = MapProposal.Write(writer, files, options.Building);
        Output.Note($"Nothing is imported yet. This map is a guess from the names, for {recognised} of "
            + $"{files.Sum(file => file.Points.Count)} points. Save it, check each line and its unit, and pass it as --map.");
    }

    private static void Deliver(Imported imported, ImportOptions options, string? folder)
    {
        if (folder is not null && options.Building is { } building)
        {
            var changes = FolderMerge.Apply(folder, building, imported.Tables, options.Warn, imported.Tariff);
            foreach (var line in changes.DefaultIfEmpty("There was nothing to merge."))
                Output.Line(line);
            return;
        }

        using var writer = OpenOutput();
        ImportPrinter.Write(writer, imported.Tables, options.Zone ?? imported.Zone);
    }

    /// <summary>Buffered, and UTF-8 whatever the console's own encoding.</summary>
    private static StreamWriter OpenOutput() => new(Console.OpenStandardOutput(), bufferSize: 1 << 16);
}
