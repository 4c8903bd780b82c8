using CsvHelper;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Csv;

/// <summary>One row's cells, and the line that it starts on. A short row's missing cells are empty.</summary>
internal readonly record struct CsvRecord(long Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>A delimited file whose separator and header have been found. Its rows can be walked any number of times.</summary>
internal sealed class CsvTable
{
    public const int MostSubheadings = 3;

    private const int MostRowsAboveHeader = 200;
    private const int MostSections = 16;
    private const string Delimiters = ",;\t|";

    private readonly IEnumerable<CsvRecord> all;
    private readonly CsvRecord header;
    private (long First, long Last) lines;

    private CsvTable(string place, char delimiter, IEnumerable<CsvRecord> all, CsvRecord header) =>
        (Place, Delimiter, this.all, this.header, lines) = (place, delimiter, all, header, (header.Line + 1, long.MaxValue));

    public string Place { get; }

    public char Delimiter { get; }

    public long HeaderLine => header.Line;

    public IReadOnlyList<string> Header => header.Cells;

    /// <summary>The rows above the header.</summary>
    public IEnumerable<CsvRecord> Titles => all.TakeWhile(record => record.Line < header.Line);

    /// <summary>The rows under the header, but for empty ones and for the header again, as in files that were joined.</summary>
    public IEnumerable<CsvRecord> Records
    {
        get
        {
            foreach (var record in all.TakeWhile(record => record.Line <= lines.Last))
            {
                if (record.Line < lines.First || record.Cells.AsSpan().SequenceEqual(header.Cells))
                    continue;
                if (record.Cells.Length > header.Cells.Length && !IsBlank(record.Cells.AsSpan(header.Cells.Length)))
                    throw TooWide(record);
                yield return record;
            }
        }
    }

    /// <summary>Finds the first row that is a header, under whichever separator makes it one.</summary>
    /// <param name="isHeader">Judges a row, given the next few.</param>
    /// <returns>Null where there is no such row.</returns>
    public static CsvTable? Find(InputText text, Func<string[], IEnumerable<string[]>, bool> isHeader)
    {
        var found = new List<CsvTable>();
        InputException? failure = null;
        foreach (var delimiter in Delimiters.Where(mark => mark == ',' || text.Bytes.AsSpan().Contains((byte)mark)))
        {
            try
            {
                var records = Split(text, delimiter);
                if (FindHeader(records, isHeader) is { } header)
                    found.Add(new(text.Place, delimiter, records, header));
            }
            catch (InputException exception)
            {
                // Under the wrong separator, sound quotes can look broken.
                failure ??= exception;
            }
        }

        return found.MaxBy(table => table.Header.Count) ?? (failure is null ? null : throw failure);
    }

    /// <summary>The tables of a file that holds several, one under the other.</summary>
    public IEnumerable<CsvTable> Sections(Func<string[], bool> isHeader)
    {
        var headers = all.Where(record => isHeader(record.Cells)).Take(MostSections + 1).ToList();
        var ends = headers.Skip(1).Select(next => next.Line - 1).Append(long.MaxValue);
        return headers.Count <= MostSections
            ? headers.Zip(ends, (start, end) => new CsvTable(Place, Delimiter, all, start) { lines = (start.Line + 1, end) })
            : throw new InputException(Place, headers[^1].Line, $"the file holds more tables than the limit of {MostSections}.");
    }

    /// <summary>The same table, with rows under its header, such as one of units, taken as part of its names.</summary>
    public CsvTable WithSubheadings(IReadOnlyList<CsvRecord> rows)
    {
        if (rows.Count == 0)
            return this;
        string Name(string name, int column) => name + string.Concat(
            rows.Select(row => row[column]).Where(cell => cell.Length > 0).Select(cell => $" [{cell}]"));
        var extended = header with { Cells = [.. header.Cells.Select(Name)] };
        return new(Place, Delimiter, all, extended) { lines = (rows[^1].Line + 1, lines.Last) };
    }

    /// <summary>The tables of a file that holds several side by side, without those that have no rows.</summary>
    /// <param name="starts">The first column of each.</param>
    public IEnumerable<CsvTable> SideBySide(IReadOnlyList<int> starts)
    {
        var parts = starts.Zip(starts.Skip(1).Append(Header.Count), (start, end) => (start, end, Rows: new List<CsvRecord>()))
            .ToList();
        foreach (var record in Records)
        {
            foreach (var (start, end, rows) in parts.TakeWhile(part => part.start < record.Cells.Length))
                rows.Add(record with { Cells = record.Cells[start..Math.Min(end, record.Cells.Length)] });
        }

        parts.ForEach(part => part.Rows.RemoveAll(row => IsBlank(row.Cells)));
        return parts.Where(part => part.Rows.Count > 0).Select(
            part => new CsvTable(Place, Delimiter, part.Rows, header with { Cells = header.Cells[part.start..part.end] }));
    }

    public InputException HeaderError(string cause) => new(Place, HeaderLine, cause);

    private InputException TooWide(CsvRecord record) => new(Place, record.Line,
        $"the row has {record.Cells.Length} cells, but the header has {header.Cells.Length}. "
        + $"A cell with {Spelling.Quote(Delimiter.ToString())} in it needs double quotes around it.");

    /// <summary>Every row that is not empty, with no regard for a header.</summary>
    private static IEnumerable<CsvRecord> Split(InputText text, char delimiter)
    {
        using var reader = CsvReader.Create(text.Bytes.AsMemory(), new CsvReaderOptions
        {
            Separator = delimiter,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = malformed => RefuseOpenQuote(malformed, text.Place),
        });
        while (reader.Read())
        {
            if (reader.FieldCount > Limits.Columns)
                throw new InputException(text.Place, reader.LineNumber, $"the row is past the limit of {Limits.Columns} cells.");
            var cells = new string[reader.FieldCount];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = reader.GetString(i);
            if (!IsBlank(cells))
                yield return new(reader.LineNumber, cells);
        }
    }

    /// <summary>
    /// A stray quote, as in 12" duct, is text. One that swallows the lines below it would lose them in silence.
    /// </summary>
    private static void RefuseOpenQuote(CsvMalformedRecord record, string place)
    {
        if (record.Reason == CsvMalformedReason.UnterminatedQuote || record.RawRecord.AsSpan().ContainsAny('\n', '\r'))
            throw new InputException(place, record.LineNumber, "a double quote opens a cell and does not close it.");
    }

    private static CsvRecord? FindHeader(IEnumerable<CsvRecord> records, Func<string[], IEnumerable<string[]>, bool> isHeader)
    {
        var start = records.Take(MostRowsAboveHeader).ToList();
        for (var i = 0; i < start.Count; i++)
        {
            if (isHeader(start[i].Cells, start.Skip(i + 1).Take(MostSubheadings + 1).Select(record => record.Cells)))
                return start[i];
        }

        return null;
    }

    private static bool IsBlank(ReadOnlySpan<string> cells)
    {
        foreach (var cell in cells)
        {
            // Ctrl+Z ends the files of some old programs.
            if (!string.IsNullOrWhiteSpace(cell) && cell != "\u001A")
                return false;
        }

        return true;
    }
}
