using System.CommandLine;
using System.CommandLine.Parsing;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Comparison;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Text;
using HvacCloud.Service.Dashboard;

namespace HvacCloud.Cli.Commands.Compare;

/// <summary><c>--report</c>: the comparison as one HTML file.</summary>
internal sealed class ReportOption
{
    public Option<string?> Option { get; } = new("--report")
    {
        Description = "Also write the table and each controller's figures to one HTML file, which works offline.",
        HelpName = "FILE.html",
        Validators = { CheckPath },
    };

    public void Write(ParseResult parsed, IReadOnlyList<ControllerRun> runs, BuildingConfig config)
    {
        if (parsed.GetValue(Option) is not { } path)
            return;

        var table = ComparisonView.Tabulate(runs, config);
        var report = new ReportData(config, runs, table with { Notes = [.. table.Notes, .. ComparisonView.Caveats(runs)] });
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            AtomicFile.Write(path, writer => HtmlReport.Write(writer, report));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Option.Name, $"'{path}' cannot be written. {exception.Message}");
        }

        Output.Note($"The report is in {path}");
    }

    /// <summary>Checked before the runs, which may take minutes. A slip must not replace a building's own files.</summary>
    private static void CheckPath(OptionResult result)
    {
        if (result.Tokens is not [{ Value: var path }])
            return;
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
            result.AddError($"--report: '{path}' is not a file's name.");
        else if (File.Exists(path) && Path.GetExtension(path).ToLowerInvariant() is ".json" or ".csv")
            result.AddError($"--report: '{path}' holds data, and is not replaced. Name a file that ends in .html.");
    }
}
