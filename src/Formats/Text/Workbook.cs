using System.Globalization;
using System.Text;
using ExcelDataReader;
using HvacCloud.Formats.Csv;

namespace HvacCloud.Formats.Text;

/// <summary>
/// Reads Excel's workbooks. A sheet becomes CSV with a line for each of its rows, so messages name the right row.
/// </summary>
internal static class Workbook
{
    /// <summary>Excel counts days from the end of 1899, so a time of day alone has a date before this year's end.</summary>
    private const int YearOfBareTimes = 1900;

    public static bool Begins(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The sheet of a name, or else all that are neither hidden nor empty.</summary>
    public static IReadOnlyList<InputText> ReadSheets(Stream stream, string place, string? name)
    {
        var (sheets, names) = (new List<InputText>(), new List<string>());
        try
        {
            using var reader = ExcelReaderFactory.CreateReader(stream);
            do
            {
                names.Add(reader.Name);
                var isWanted = name?.Equals(reader.Name, StringComparison.OrdinalIgnoreCase)
                    ?? reader.VisibleState is null or "visible";
                if (isWanted && reader.FieldCount > 0)
                    sheets.Add(
                        ReadSheet(reader, reader.ResultsCount > 1 ? $"{place}, sheet {Spelling.Quote(reader.Name)}" : place));
            }
            while (reader.NextResult());
        }
        catch (Exception exception) when (exception is not (InputException or OutOfMemoryException))
        {
            // The library passes on whatever its zip and XML readers throw.
            throw new InputException(
                place, "this is an archive, or a workbook that is damaged or locked. Unpack it, or save the sheet as CSV.");
        }

        return sheets.Count > 0 ? sheets : throw new InputException(
            place,
            name is null ? "it is empty." : $"no sheet {Spelling.Quote(name)} has rows. There are {Spelling.List(names)}.");
    }

    /// <summary>Reads the first sheet that can be read, since a workbook may well begin with a cover.</summary>
    public static T ReadFirst<T>(IReadOnlyList<InputText> sheets, Func<InputText, T> read, Action<string> warn)
    {
        var failures = new List<InputException>();
        foreach (var sheet in sheets)
        {
            try
            {
                var result = read(sheet);
                if (sheets.Count > 1)
                    warn($"{sheet.Place} is read, and no other of the {sheets.Count}. --sheet chooses another.");
                return result;
            }
            catch (InputException failure) when (sheets.Count > 1)
            {
                failures.Add(failure);
            }
        }

        throw failures.MaxBy(failure => failure.Line)!;
    }

    private static InputText ReadSheet(IExcelDataReader reader, string place)
    {
        using var bytes = new MemoryStream();
        using (var text = new StreamWriter(bytes, new UTF8Encoding(false), leaveOpen: true))
        using (var csv = CsvText.Writer(text))
        {
            while (reader.Read())
            {
                csv.WriteRow(Enumerable.Range(0, reader.FieldCount).Select(column => Cell(reader, column)));
                InputText.RefusePastLimit(bytes.Length, place);
            }
        }

        return new(place, new ArraySegment<byte>(bytes.GetBuffer(), 0, (int)bytes.Length)) { Sheet = reader.Name };
    }

    private static string Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        DateTime time => Moment(time.AddMilliseconds(500)),
        TimeSpan span when span.Add(TimeSpan.FromMilliseconds(500)) is var clock => $"{(int)clock.TotalHours}:{clock:mm':'ss}",
        double share when reader.GetNumberFormatString(column)?.EndsWith('%') is true => $"{100 * share:G15}%",
        double number => $"{number:G15}",
        var other => Convert.ToString(other, CultureInfo.InvariantCulture)?.ReplaceLineEndings(" ").Trim() ?? "",
    };

    /// <summary>To the second: times that were filled down a column drift by milliseconds.</summary>
    private static string Moment(DateTime time) =>
        time.Year > YearOfBareTimes ? $"{time:s}" : time is { Year: YearOfBareTimes, Hour: 0, Minute: 0 } ? "24:00" : $"{time:T}";
}
