using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Cli;

/// <summary>The arguments and options that several commands take, so that they read and fail alike.</summary>
internal static class CommonOptions
{
    public static Argument<string> Folder() =>
        new("FOLDER") { Description = "A building's folder: building.json and its tables." };

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON document, and nothing else." };

    public static Option<string?> Controller() => Choice(
        "--controller", $"In place of building.json's: {string.Join(", ", ControllerCatalog.Names)}.", ControllerCatalog.Names);

    public static Option<string?> Storage() => new("--storage")
    {
        Description = "An Azure Storage connection string. Without it, an Azurite of its own is started.",
        HelpName = "CONNECTION",
    };

    public static Option<string?> Sheet() => new("--sheet") { Description = "The sheet of a workbook.", HelpName = "NAME" };

    /// <summary>One of some names, in any letter case.</summary>
    public static Option<string?> Choice(string name, string description, IReadOnlyList<string> choices) => new(name)
    {
        Description = description,
        HelpName = choices.Count > 3 ? "NAME" : string.Join('|', choices),
        CustomParser = result =>
            choices.FirstOrDefault(choice => choice.Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase))
            ?? Refuse<string>(result, name, $"one of {string.Join(", ", choices)}"),
    };

    /// <summary>A whole number within bounds.</summary>
    public static Option<int?> Count(string name, string description, int most = 1_000_000, int least = 1) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
            int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out var count) && count >= least && count <= most
                ? count
                : Refuse<int?>(result, name, $"a whole number from {least} to {most}"),
    };

    private static T? Refuse<T>(ArgumentResult result, string name, string wanted)
    {
        result.AddError($"{name}: '{result.Tokens[0].Value}' is not {wanted}.");
        return default;
    }
}
