using CsvHelper;

namespace HvacCloud.Formats.Csv;

/// <summary>Writes CSV, with names that a spreadsheet keeps as text, and gets those names back.</summary>
internal static class CsvText
{
    /// <summary>What starts a formula; and the apostrophe itself, so that a name that starts with one survives.</summary>
    private const string Guarded = "=+-@\t\r'";

    private static readonly CsvWriterOptions Options =
        new() { NewLine = "\n", Quoting = CsvQuoting.WhenNeededOrWhitespace, ValidateFieldCount = false };

    /// <summary>A name with an apostrophe before it, where a spreadsheet would run it.</summary>
    public static string Name(string name) => name.Length > 0 && Guarded.Contains(name[0]) ? "'" + name : name;

    public static string Unguard(string cell) => cell is ['\'', var next, ..] && Guarded.Contains(next) ? cell[1..] : cell;

    /// <summary>For many rows. Disposing of it flushes them, and leaves the text open.</summary>
    public static CsvWriter Writer(TextWriter text) => CsvWriter.Create(text, Options, leaveOpen: true);

    public static void WriteRow(this CsvWriter writer, IEnumerable<string?> cells)
    {
        foreach (var cell in cells)
            writer.WriteField(cell);
        writer.EndRecord();
    }

    public static void WriteRow(TextWriter text, IEnumerable<string> cells)
    {
        using var writer = Writer(text);
        writer.WriteRow(cells);
    }
}
