using System.CommandLine;
using System.CommandLine.Parsing;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;
using HvacCloud.Formats.Text;

namespace HvacCloud.Cli;

/// <summary><c>--report</c>: a command's result as one HTML file.</summary>
internal sealed class ReportOption(string contents)
{
    public Option<string?> Option { get; } = new("--report")
    {
        Description = $"Also write {contents} to one HTML file, which works offline.",
        HelpName = "FILE.html",
        Validators = { CheckPath },
    };

    public void Write(ParseResult parsed, Action<TextWriter> write)
    {
        if (parsed.GetValue(Option) is not { } path)
            return;

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            AtomicFile.Write(path, write);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Option.Name, $"'{path}' cannot be written. {exception.Message}");
        }

        Output.Note($"The report is in {path}");
    }

    /// <summary>Checked before the work, which may take minutes. A slip must not replace a building's own files.</summary>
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
