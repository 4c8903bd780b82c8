using System.CommandLine;
using System.Text.Json;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Calibration;
using HvacCloud.Formats;

namespace HvacCloud.Cli.Commands.Calibrate;

/// <summary><c>hvac calibrate</c>: fits a building's model to its own history.</summary>
internal sealed class CalibrateCommand
{
    private const string ReportName = "calibration.json";

    private readonly Argument<string> folder = CommonOptions.Folder();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> output = new("--out")
    {
        Description = "Where to write the fitted building, with its tables and the report.",
        HelpName = "FOLDER",
        Required = true,
    };

    public static Command Create()
    {
        var calibrate = new CalibrateCommand();
        var command = new Command(
            "calibrate", "Fit heat capacities, resistances, gains and air masses to two days or more of history.")
        {
            calibrate.folder, calibrate.output, calibrate.json,
        };
        command.SetAction(calibrate.RunAsync);
        return command.WithExamples("hvac calibrate my-building --out my-building-fitted");
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (path, outPath) = (parsed.GetRequiredValue(folder), parsed.GetRequiredValue(output));
        var given = Folders.Read(path);
        if (FullPath(path) == FullPath(outPath) || !IsUntouchedResult(outPath))
            NewFolder.Check(outPath);

        var (fitted, report) = await LongWork.WaitAsync(
            "Calibrating", () => Task.Run(() => Calibrator.Calibrate(given, cancellation), cancellation));
        NewFolder.Write(fitted, outPath);
        await File.WriteAllTextAsync(
            Path.Combine(outPath, ReportName), JsonSerializer.Serialize(report, ProductJson.Indented) + "\n",
            CancellationToken.None);

        Output.Warn(report.Warnings);
        if (parsed.GetValue(json))
            Output.Json(report);
        else
            CalibrationView.Print(report, given.Config, outPath);
    }

    /// <summary>An earlier calibration's result may be replaced, unless someone has changed a file there since.</summary>
    private static bool IsUntouchedResult(string path) =>
        new FileInfo(Path.Combine(path, ReportName)) is { Exists: true } report
        && Directory.EnumerateFiles(path).All(file => File.GetLastWriteTimeUtc(file) <= report.LastWriteTimeUtc);

    private static string FullPath(string path) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Length > 0 ? path : "."));
}
