using System.Buffers;

namespace HvacCloud.Formats.Csv;

/// <summary>Writes names into CSV so that a spreadsheet keeps them as text, and gets them back.</summary>
internal static class CsvText
{
    /// <summary>What starts a formula; and the apostrophe itself, so that a name that starts with one survives.</summary>
    private const string Guarded = "=+-@\t\r'";

    private static readonly SearchValues<char> Quoted = SearchValues.Create(",;\t\"\r\n");

    /// <summary>A name as a cell: guarded, and quoted where any separator or its own spaces call for it.</summary>
    public static string Name(string name) => Cell(name.Length > 0 && Guarded.Contains(name[0]) ? "'" + name : name);

    /// <summary>Text as a cell that reads back unchanged.</summary>
    public static string Cell(string text) => text.AsSpan().ContainsAny(Quoted) || text.AsSpan().Trim().Length < text.Length
        ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : text;

    public static string Unguard(string cell) => cell is ['\'', var next, ..] && Guarded.Contains(next) ? cell[1..] : cell;

    public static void WriteRow(TextWriter writer, IEnumerable<string> cells)
    {
        writer.Write(string.Join(',', cells));
        writer.Write('\n');
    }
}
