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
    private const int MostRowsAboveHeader = 200;
    private const string Delimiters = ",;\t|";

    private readonly InputText text;
    private readonly CsvRecord header;

    private CsvTable(InputText text, char delimiter, CsvRecord header) =>
        (this.text, Delimiter, this.header) = (text, delimiter, header);

    public string Place => text.Place;

    public char Delimiter { get; }

    public long HeaderLine => header.Line;

    public IReadOnlyList<string> Header => header.Cells;

    /// <summary>The rows above the header.</summary>
    public IEnumerable<CsvRecord> Titles => Split(text, Delimiter).TakeWhile(record => record.Line < header.Line);

    /// <summary>The rows under the header, but for empty ones and for the header again, as in files that were joined.</summary>
    public IEnumerable<CsvRecord> Records
    {
        get
        {
            foreach (var record in Split(text, Delimiter))
            {
                if (record.Line <= header.Line || record.Cells.AsSpan().SequenceEqual(header.Cells))
                    continue;
                if (record.Cells.Length > header.Cells.Length && !IsBlank(record.Cells.AsSpan(header.Cells.Length)))
                {
                    throw new InputException(Place, record.Line, $"the row has {record.Cells.Length} cells, but the header has "
                        + $"{header.Cells.Length}. A cell with {Spelling.Quote($"{Delimiter}")} in it needs double quotes around it.");
                }

                yield return record;
            }
        }
    }

    /// <summary>Finds the first row of several cells that is a header, under whichever separator makes it one.</summary>
    /// <param name="isHeader">Judges a row, given the one below it (which is empty at the file's end).</param>
    /// <returns>Null where there is no such row.</returns>
    public static CsvTable? Find(InputText text, Func<string[], string[], bool> isHeader)
    {
        var found = new List<CsvTable>();
        InputException? failure = null;
        foreach (var delimiter in Delimiters.Where(delimiter => delimiter == ',' || text.Bytes.AsSpan().Contains((byte)delimiter)))
        {
            try
            {
                if (FindHeader(Split(text, delimiter), isHeader) is { } header)
                    found.Add(new(text, delimiter, header));
            }
            catch (InputException exception)
            {
                // Under the wrong separator, sound quotes can look broken.
                failure ??= exception;
            }
        }

        return found.MaxBy(table => table.Header.Count) ?? (failure is null ? null : throw failure);
    }

    /// <summary>Every row that is not empty, with no regard for a header.</summary>
    public static IEnumerable<CsvRecord> Split(InputText text, char delimiter)
    {
        using var reader = CsvReader.Create(text.Bytes.AsMemory(), new CsvReaderOptions
        {
            Separator = delimiter,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = malformed =>
            {
                // A stray quote, as in 12" duct, is text. One that swallows the lines below it would lose them in silence.
                if (malformed.Reason == CsvMalformedReason.UnterminatedQuote || malformed.RawRecord.AsSpan().ContainsAny('\n', '\r'))
                    throw new InputException(text.Place, malformed.LineNumber, "a double quote opens a cell and does not close it.");
            },
        });
        while (reader.Read())
        {
            if (reader.FieldCount > Limits.Columns)
                throw new InputException(text.Place, reader.LineNumber, $"the row has more cells than the limit of {Limits.Columns}.");
            var cells = new string[reader.FieldCount];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = reader.GetString(i);
            if (!IsBlank(cells))
                yield return new(reader.LineNumber, cells);
        }
    }

    private static CsvRecord? FindHeader(IEnumerable<CsvRecord> records, Func<string[], string[], bool> isHeader)
    {
        CsvRecord? above = null;
        foreach (var record in records.Take(MostRowsAboveHeader).Append(new(0, [])))
        {
            if (above is { } row && isHeader(row.Cells, record.Cells))
                return row;
            above = record;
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
