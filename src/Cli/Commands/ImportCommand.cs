using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Meters;
using HvacCloud.Formats.Importing.Prices;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac import</c>: other programs' exports, in the folder's own columns.</summary>
internal sealed class ImportCommand
{
    private const string DayFirst = "day-first";
    private const string MonthFirst = "month-first";
    private const string End = "end";
    private const string Meters = "meters";

    private readonly Option<string?> dateOrder = CommonOptions.Choice(
        "--date-order", "How to read a date such as 03/04/2026, where its file does not tell.", [DayFirst, MonthFirst]);

    private readonly Option<string?> stamps = CommonOptions.Choice(
        "--stamps", "Which end of its interval a time marks. Default: what the file says, or else the start.", ["start", End]);

    private readonly Option<string?> timeZone = new("--time-zone")
    {
        Description = "The zone of times for which the file names none. Default: the building's, with --into.",
        HelpName = "IANA",
    };

    private readonly Option<string?> fileZone = new("--file-zone")
    {
        Description = "The clock of the file's times, whatever its headings say: an IANA name, or an offset such as UTC-6.",
        HelpName = "ZONE",
    };

    private readonly Option<string?> sheet = CommonOptions.Sheet();

    private readonly Option<string?> into = new("--into")
    {
        Description = "Merge the rows into this building's folder, by column. Without it, they are printed as CSV.",
        HelpName = "FOLDER",
    };

    private readonly Option<int?> year = CommonOptions.Count(
        "--year", "The year to lay a typical weather year or a tariff on. Default: this one.",
        most: StampParser.LastYear, least: StampParser.FirstYear);

    private readonly Option<string?> meter = CommonOptions.Choice(
        "--meter", "What the meter measures. Default: gas or hvac where its unit or heading says so, or else the building.",
        [MeterTable.BuildingKw.Stem, MeterTable.HvacKw.Stem, MeterTable.GasKw.Stem]);

    public static Command Create() => new("import", "Bring in weather, prices, meter readings or trend logs.")
    {
        new ImportCommand().Series("weather", "Import an EPW file, Open-Meteo's JSON or CSV, or a table.", WeatherImport.Read)
            .WithExamples(
                "hvac import weather chicago.epw --year 2026 --into my-office", "hvac import weather noaa.csv --unit F"),
        new ImportCommand().Series("prices", "Import SMARD, Energy-Charts, a URDB tariff or a table.", PriceImport.Read)
            .WithExamples(
                "hvac import prices smard.csv --column Belgien", "hvac import prices urdb.json --year 2026 --into my-office"),
        new ImportCommand().Series(Meters, "Import Green Button XML, or a table of intervals in kWh or kW.", MeterImport.Read)
            .WithExamples("hvac import meters download.xml --into my-office", "hvac import meters usage.csv --stamps end"),
        new ImportCommand().Trends()
            .WithExamples("hvac import trends exports > map.csv", "hvac import trends exports --map map.csv --into my-office"),
    };

    private Command Series(string name, string description, Func<InputText, ImportOptions, Imported> read)
    {
        var file = new Argument<string>("FILE") { Description = "The file. Its kind is told by what it holds." };
        var column = new Option<string?>("--column") { Description = "The beginning of the header to take.", HelpName = "NAME" };
        var unit = new Option<string?>("--unit")
        {
            Description = "The unit of the values, such as F, per_mwh or kWh, where the file states none.",
            HelpName = "UNIT",
        };
        var rows = new Option<string?>("--rows")
        {
            Description = "Take only the rows that have this cell, in a table of several places or channels.",
            HelpName = "NAME",
        };
        var command = WithCommonOptions(new(name, description) { file, column, rows, unit, name == Meters ? meter : year });
        command.SetAction(parsed =>
        {
            var options = OptionsOf(parsed) with
            {
                Year = parsed.GetValue(year),
                Column = parsed.GetValue(column),
                Rows = parsed.GetValue(rows),
                Unit = parsed.GetValue(unit),
                Meter = MeterTable.Schema.Columns.FirstOrDefault(one => one.Stem == parsed.GetValue(meter)),
            };
            var sheets = InputText.SheetsOf(parsed.GetRequiredValue(file), parsed.GetValue(sheet));
            Deliver(Workbook.ReadFirst(sheets, text => read(text, options), options.Warn), options, parsed.GetValue(into));
        });
        return command;
    }

    private Command Trends()
    {
        var paths = new Argument<string[]>("PATH")
        {
            Description = "CSV exports or workbooks, or folders of them.",
            Arity = ArgumentArity.OneOrMore,
        };
        var map = new Option<string?>("--map")
        {
            Description = "A point map: point,equipment,quantity,unit. Without it, one is proposed for you to edit.",
            HelpName = "FILE",
        };
        var command = WithCommonOptions(new("trends", "Import a building system's trend logs.") { paths, map });
        command.SetAction(parsed =>
        {
            var options = OptionsOf(parsed);
            var mapPath = parsed.GetValue(map);
            var points = mapPath is null ? null : PointMap.Read(InputText.FromFile(mapPath), options.Building);
            var files = TrendFiles.Open(parsed.GetRequiredValue(paths), mapPath, options, parsed.GetValue(sheet));
            if (points is null)
                Propose(files, options);
            else
                Deliver(TrendImport.Read(files, points, options), options, parsed.GetValue(into));
        });
        return command;
    }

    private Command WithCommonOptions(Command command)
    {
        foreach (var option in new[] { timeZone, fileZone, stamps, dateOrder, sheet, into })
            command.Add(option);
        return command;
    }

    private ImportOptions OptionsOf(ParseResult parsed) => new(Output.Warn)
    {
        NamedZone = parsed.GetValue(timeZone) is { } name ? Times.FindZone(name, timeZone.Name) : null,
        FileZone = parsed.GetValue(fileZone) is { } clock
            ? ZoneNames.In(clock, StampParser.LastYear, own: null)?.Zone ?? Times.FindZone(clock, fileZone.Name)
            : null,
        StampsEnd = parsed.GetValue(stamps) is { } side ? side == End : null,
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
        Output.Note($"Times are read {imported.TimesRead}.");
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
