using CsvHelper;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Csv;

/// <summary>One row's cells, and the line that it starts on. A short row's missing cells are empty.</summary>
internal readonly record struct CsvRecord(long Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>
/// A delimited file whose separator and header have been found. Its rows can be walked any number of times, and none is kept.
/// </summary>
internal sealed class CsvTable
{
    public const int MostSubheadings = 3;

    /// <summary>Enough for a key to a large building's points.</summary>
    private const int MostRowsAboveHeader = 2000;
    private const int MostSections = 16;
    private const string Delimiters = ",;\t|";

    /// <summary>Every row that is not empty, as its cells from one column up to another.</summary>
    private readonly Func<int, int, IEnumerable<CsvRecord>> source;
    private readonly CsvRecord header;
    private (long First, long Last) lines;
    private (int From, int To) columns = (0, int.MaxValue);

    /// <summary>A table that was not read from CSV.</summary>
    public CsvTable(string place, CsvRecord header, IEnumerable<CsvRecord> rows, CsvTable? origin = null)
        : this(place, origin?.Delimiter ?? ',', (from, to) => rows.Select(row => Slice(row, from, to)),
            header, origin?.Titles ?? []) =>
        lines = (0, long.MaxValue);

    private CsvTable(
        string place, char delimiter, Func<int, int, IEnumerable<CsvRecord>> source, CsvRecord header,
        IReadOnlyList<CsvRecord> titles)
    {
        (Place, Delimiter, Titles) = (place, delimiter, titles);
        (this.source, this.header, lines) = (source, header, (header.Line + 1, long.MaxValue));
    }

    public string Place { get; }

    public char Delimiter { get; }

    public long HeaderLine => header.Line;

    public IReadOnlyList<string> Header => header.Cells;

    /// <summary>The rows above the header.</summary>
    public IReadOnlyList<CsvRecord> Titles { get; }

    /// <summary>What the titles say, as a key with its value in the same cell, beside it or under it.</summary>
    public IEnumerable<(string Key, string Value)> Metadata =>
        Titles.Zip(Titles.Skip(1).Append(new(0, []))).SelectMany(rows => rows.First.Cells.Index().SelectMany(
            cell => new (string Key, string Value)[]
            {
                cell.Item.Split([':', '='], 2, StringSplitOptions.TrimEntries) is [var key, var value] ? (key, value) : ("", ""),
                (cell.Item, rows.First[cell.Index + 1]),
                (cell.Item, rows.Second[cell.Index]),
            })).Where(entry => entry.Key.Length > 0 && entry.Value.Length > 0);

    /// <summary>The rows under the header, but for empty ones and for the header again, as in files that were joined.</summary>
    /// <exception cref="InputException">A row has more cells than the header.</exception>
    public IEnumerable<CsvRecord> Records => RecordsAndNotes.Select(WithinHeader);

    /// <summary>The same with rows of any width, since a note under a table may have commas in it.</summary>
    public IEnumerable<CsvRecord> RecordsAndNotes => source(columns.From, columns.To)
        .TakeWhile(record => record.Line <= lines.Last)
        .Where(record => record.Line >= lines.First && !record.Cells.AsSpan().SequenceEqual(header.Cells));

    /// <summary>Finds the first row that is a header, under whichever separator makes it one.</summary>
    /// <param name="isHeader">Judges a row, given the next few.</param>
    /// <returns>Null where there is no such row.</returns>
    public static CsvTable? Find(InputText text, Func<string[], IEnumerable<string[]>, bool> isHeader)
    {
        CsvTable? widest = null;
        InputException? failure = null;
        foreach (var delimiter in Delimiters)
        {
            try
            {
                // Under another separator, the header is near the same line, or nowhere.
                var table = FindHeader(text, delimiter, isHeader, widest?.Header.Count > 2 ? 2 * widest.HeaderLine + 20 : null);
                widest = table?.Header.Count > (widest?.Header.Count ?? 0) ? table : widest;
            }
            catch (InputException exception)
            {
                // Under the wrong separator, sound quotes can look broken.
                failure ??= exception;
            }
        }

        return widest ?? (failure is null ? null : throw failure);
    }

    /// <summary>The tables of a file that holds several, one under the other.</summary>
    public IEnumerable<CsvTable> Sections(Func<string[], bool> isHeader)
    {
        var headers = source(0, int.MaxValue).Where(record => isHeader(record.Cells)).Take(MostSections + 1).ToList();
        var ends = headers.Skip(1).Select(next => next.Line - 1).Append(long.MaxValue);
        return headers.Count <= MostSections
            ? headers.Zip(
                ends, (start, end) => new CsvTable(Place, Delimiter, source, start, []) { lines = (start.Line + 1, end) })
            : throw new InputException(Place, headers[^1].Line, $"the file holds more tables than the limit of {MostSections}.");
    }

    /// <summary>The same table, with rows under its header, such as one of units, taken as part of its names.</summary>
    public CsvTable WithSubheadings(IReadOnlyList<CsvRecord> rows)
    {
        string Name(string name, int column) => name + string.Concat(
            rows.Select(row => row[column]).Where(cell => !IsBlank([cell])).Select(cell => $" [{cell}]"));
        return rows.Count == 0 ? this : WithHeader([.. header.Cells.Select(Name)], rows[^1].Line + 1);
    }

    /// <summary>The same table under other names, and perhaps with its rows from a later line on.</summary>
    public CsvTable WithHeader(string[] names, long? firstLine = null) =>
        new(Place, Delimiter, source, header with { Cells = names }, Titles)
        {
            lines = (firstLine ?? lines.First, lines.Last),
            columns = columns,
        };

    /// <summary>The tables of a file that holds several side by side, without those that have no rows.</summary>
    /// <param name="starts">The first column of each.</param>
    public IEnumerable<CsvTable> SideBySide(IReadOnlyList<int> starts) => starts
        .Zip(starts.Skip(1).Append(int.MaxValue), (from, to) =>
            new CsvTable(Place, Delimiter, source, Slice(header, from, to), Titles) { lines = lines, columns = (from, to) })
        .Where(part => part.RecordsAndNotes.Any());

    /// <exception cref="InputException">The row has more cells than the header.</exception>
    public CsvRecord WithinHeader(CsvRecord record) =>
        record.Cells.Length <= header.Cells.Length || IsBlank(record.Cells.AsSpan(header.Cells.Length))
            ? record
            : throw new InputException(Place, record.Line,
                $"the row has {record.Cells.Length} cells, but the header has {header.Cells.Length}. "
                + $"A cell with {Spelling.Quote(Delimiter.ToString())} in it needs double quotes around it.");

    public InputException HeaderError(string cause) => new(Place, HeaderLine, cause);

    private static CsvTable? FindHeader(
        InputText text, char delimiter, Func<string[], IEnumerable<string[]>, bool> isHeader, long? lastLine)
    {
        const int Below = MostSubheadings + 1;
        var start = new List<CsvRecord>();
        using var records = Split(text, delimiter, 0, int.MaxValue).GetEnumerator();
        for (var i = 0; i < MostRowsAboveHeader; i++)
        {
            while (start.Count <= i + Below && records.MoveNext())
                start.Add(records.Current);
            if (i == start.Count || start[i].Line > lastLine)
                break;
            if (isHeader(start[i].Cells, start.Skip(i + 1).Select(record => record.Cells)))
                return new(text.Place, delimiter, (from, to) => Split(text, delimiter, from, to), start[i], start[..i]);
        }

        return null;
    }

    private static IEnumerable<CsvRecord> Split(InputText text, char delimiter, int from, int to)
    {
        using var reader = CsvReader.Create(text.OpenStream(), new CsvReaderOptions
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
            var cells = new string[Math.Max(0, Math.Min(to, reader.FieldCount) - from)];
            for (var i = 0; i < cells.Length; i++)
                cells[i] = reader.GetString(from + i);
            if (!IsBlank(cells))
                yield return new(reader.LineNumber, cells);
        }
    }

    private static CsvRecord Slice(CsvRecord record, int from, int to) =>
        record with { Cells = record.Cells[Math.Min(from, record.Cells.Length)..Math.Min(to, record.Cells.Length)] };

    /// <summary>
    /// A stray quote, as in 12" duct, is text. One that swallows the lines below it would lose them in silence.
    /// </summary>
    private static void RefuseOpenQuote(CsvMalformedRecord record, string place)
    {
        if (record.Reason == CsvMalformedReason.UnterminatedQuote || record.RawRecord.AsSpan().ContainsAny('\n', '\r'))
            throw new InputException(place, record.LineNumber, "a double quote opens a cell and does not close it.");
    }

    /// <summary>A rule of dashes is as empty as spaces are. Ctrl+Z ends the files of some old programs.</summary>
    private static bool IsBlank(ReadOnlySpan<string> cells)
    {
        foreach (var cell in cells)
        {
            foreach (var letter in cell)
            {
                if (!char.IsWhiteSpace(letter) && letter is not ('-' or '–' or '—' or '=' or '_' or '\u001A'))
                    return false;
            }
        }

        return true;
    }
}
