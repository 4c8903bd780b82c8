using System.Text.Json;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Dashboard;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace HvacCloud.Cli.Terminal;

/// <summary>Results go to standard output, and all else to standard error. Nothing here reads a string as markup.</summary>
internal static class Output
{
    /// <summary>A pipe or a file has no width, and should not get tables folded to fit one.</summary>
    private const int RedirectedWidth = 200;

    private static readonly Lazy<IAnsiConsole> LazyResults = new(() => Create(Console.Out, Console.IsOutputRedirected));
    private static readonly Lazy<IAnsiConsole> LazyMessages = new(() => Create(Console.Error, Console.IsErrorRedirected));

    /// <summary>Standard error, for what moves: progress bars and spinners.</summary>
    public static IAnsiConsole Messages => LazyMessages.Value;

    /// <summary>The one document of a <c>--json</c> run.</summary>
    public static void Json<T>(T result)
    {
        using var stream = Console.OpenStandardOutput();
        JsonSerializer.Serialize(stream, result, ProductJson.Indented);
        stream.Write("\n"u8);
    }

    public static void Line(string text = "") => Console.Out.WriteLine(Printable(text));

    public static void Write(IRenderable result) => LazyResults.Value.Write(result);

    /// <summary>A report's table with its notes. It has no border, so that it fits 80 columns.</summary>
    public static void Write(ComparisonTable cells)
    {
        var table = Table(1, cells.Headings).NoBorder();
        foreach (var column in table.Columns.SkipLast(1))
            column.PadRight(2);
        foreach (var row in cells.Rows)
            table.AddText(row);
        Write(table);
        foreach (var note in cells.Notes)
            Line(note);
    }

    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    public static void Warn(string text) => Note($"warning: {text}");

    public static void Error(string text) => Note($"error: {text}");

    /// <summary>The first few of each code, so that a building with every sensor down does not bury the result.</summary>
    public static void Warn(IEnumerable<PlanWarning> warnings)
    {
        const int MostOfACode = 10;
        foreach (var alike in warnings.GroupBy(warning => warning.Code))
        {
            foreach (var warning in alike.Take(MostOfACode))
                Warn($"{warning.Message} [{warning.Code}]");
            if (alike.Count() - MostOfACode is > 0 and var more)
                Warn($"and {more} more like that [{alike.Key}]");
        }
    }

    /// <summary>A table in the house style. The first columns hold words, and the others numbers.</summary>
    public static Table Table(int wordColumns, params string[] headers)
    {
        var table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey);
        foreach (var (index, header) in headers.Index())
        {
            var column = new TableColumn(new Text(Printable(header), new Style(decoration: Decoration.Bold)));
            table.AddColumn(index < wordColumns ? column : column.RightAligned());
        }

        return table;
    }

    /// <summary>Adds a row whose cells stay text, whatever brackets they hold.</summary>
    public static Table AddText(this Table table, params string[] cells) =>
        table.AddRow(cells.Select(cell => new Text(Printable(cell))));

    /// <summary>A name from a file must not be able to steer the terminal with control codes.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '\uFFFD' : letter));

    private static IAnsiConsole Create(TextWriter writer, bool redirected)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = redirected ? AnsiSupport.No : AnsiSupport.Detect,
            ColorSystem = redirected ? ColorSystemSupport.NoColors : ColorSystemSupport.Detect,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (redirected || console.Profile.Width <= 0)
            console.Profile.Width = RedirectedWidth;
        return console;
    }
}
