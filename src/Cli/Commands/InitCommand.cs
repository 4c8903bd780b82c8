using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;
using NodaTime.TimeZones;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac init</c>: a working folder from a list of zones.</summary>
internal static class InitCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("FOLDER") { Description = "The folder to make. Its name becomes the building's id." };
        var zones = new Option<string?>("--zones")
        {
            Description = "A CSV or a workbook of zones, such as zone,area_m2,max_flow_cfm. Default: an example.",
            HelpName = "FILE",
        };
        var timeZone = new Option<string?>("--time-zone")
        {
            Description = "The building's time zone. Default: this machine's.",
            HelpName = "IANA",
        };
        var units = new Option<string[]>("--unit")
        {
            Description = "A unit for the list's columns that state none, such as ft2 or cfm. Give it once for each.",
            HelpName = "UNIT",
        };
        var sheet = CommonOptions.Sheet();
        var command = new Command("init", "Start a building's folder, and list what was assumed.")
        {
            folder, zones, timeZone, units, sheet,
        };
        command.SetAction(parsed =>
        {
            IReadOnlyList<ListedZone> ReadList(string path) => Workbook.ReadFirst(
                InputText.SheetsOf(path, parsed.GetValue(sheet)),
                text => ZoneList.Read(text, Output.Warn, parsed.GetValue(units) ?? []),
                Output.Warn);
            Run(parsed.GetRequiredValue(folder), parsed.GetValue(zones), parsed.GetValue(timeZone), ReadList);
        });
        return command.WithExamples("hvac init my-office --zones boxes.csv --time-zone America/Chicago", "hvac init example");
    }

    private static void Run(string folder, string? listPath, string? zoneName, Func<string, IReadOnlyList<ListedZone>> readList)
    {
        if (string.IsNullOrWhiteSpace(folder))
            throw new InputException("FOLDER", "it is empty.");
        var loadsPath = Path.GetFullPath(Path.Combine(folder, ZoneTable.Schema.FileName));
        if (File.Exists(listPath) && Path.GetFullPath(listPath) == loadsPath)
            throw new InputException(listPath, "in a building's folder, this name is the forecast of loads. Rename the list.");

        var timeZone = zoneName is null ? MachineZone() : Times.FindZone(zoneName, "--time-zone");
        var listed = listPath is null ? StarterBuilding.ExampleZones : readList(listPath);
        var id = StarterBuilding.IdFor(new DirectoryInfo(folder).Name);
        var building = new StarterBuilding(id, timeZone, listed, listPath ?? folder);
        var examples = StarterFolder.Write(folder, building.Config);

        Output.Line($"Wrote {folder}: the building '{id}', with {listed.Count} {(listPath is null ? "example " : "")}zones.");
        Output.Line(
            "These values are assumed. Correct those that you know in building.json; 'hvac calibrate' fits the thermal ones.");
        var table = Output.Table(wordColumns: 2, "Key", "Assumed");
        if (zoneName is null)
            table.AddText("timeZone", $"{timeZone.Id}, as on this machine");
        foreach (var (key, value) in building.Assumptions)
            table.AddText(key, value);
        Output.Write(table);
        if (examples.Count > 0)
            Output.Line($"The rows of {string.Join(" and ", examples)} are made up. Importing real readings removes them.");
        Output.Line("Next: 'hvac plan' to try it, and 'hvac import --help' to bring in trends, weather and prices.");
    }

    private static DateTimeZone MachineZone()
    {
        try
        {
            return DateTimeZoneProviders.Tzdb.GetSystemDefault();
        }
        catch (DateTimeZoneNotFoundException)
        {
            throw new InputException("--time-zone", "it is needed, since this machine's time zone has no IANA name.");
        }
    }
}
