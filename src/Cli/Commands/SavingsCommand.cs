using System.CommandLine;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Savings;
using HvacCloud.Formats;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Service.Dashboard;
using NodaTime;

namespace HvacCloud.Cli.Commands;

/// <summary><c>hvac savings</c>: what the meters show was saved.</summary>
internal sealed class SavingsCommand
{
    private readonly Argument<string> folder = CommonOptions.Folder();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ReportOption report = new("the conclusion, its figures and the method");
    private readonly Option<string?> since = new("--since")
    {
        Description = "Judge every day from this time on, as well as those that meters.csv marks live.",
        HelpName = "TIME",
    };

    public static Command Create()
    {
        var savings = new SavingsCommand();
        var command = new Command("savings", "Show what was saved at the meter, in kWh and money, with a 90 % interval.")
        {
            savings.folder, savings.since, savings.report.Option, savings.json,
        };
        command.SetAction(savings.RunAsync);
        return command.WithExamples(
            "hvac savings my-building --report savings.html", "hvac savings my-building --since 2026-07-01");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        // The zones' tables are not needed, and a year of them would take far longer to read than all the rest.
        var path = parsed.GetRequiredValue(folder);
        var config = BuildingFolder.ReadConfig(path, Output.Warn);
        IReadOnlyList<Row> Read(TableSchema table) =>
            TableReader.Read(InputText.FromFile(BuildingFolder.PathOf(path, table.FileName)), table, config, Output.Warn);

        Instant? first = parsed.GetValue(since) is { } time ? Times.Parse(time, config.TimeZone, since.Name) : null;
        var (meters, site) = (Read(MeterTable.Schema), Read(SiteTable.Schema));
        site = ExampleRows.Without(site, SiteTable.Schema) ?? site;
        var result = await Task.Run(() => SavingsAnalysis.Of(config, meters, site, new(first)), cancellation)
            .WaitAsync(cancellation);

        var shown = new SavingsReport(config, result);
        report.Write(parsed, writer => HtmlReport.Write(writer, shown));
        Output.Warn(result.Warnings);
        if (parsed.GetValue(json))
            Output.Json(result);
        else
            Print(shown);
    }

    private static void Print(SavingsReport shown)
    {
        Output.Line(shown.Result.Conclusion);
        if (shown.Table is { Rows.Length: > 0 } table)
            Output.Write(table with { Notes = [.. table.Notes.Append(shown.Fit).OfType<string>()] });
    }
}
