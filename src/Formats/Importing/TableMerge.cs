using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>
/// One of a folder's tables, while rows are merged into it. The old rows and the new meet only as they are written, so that a
/// year's log is not held a third time.
/// </summary>
internal sealed class TableMerge
{
    private readonly TableSchema schema;
    private readonly DateTimeZone zone;
    private readonly ForeignText foreign = new();
    private RowTable rows;
    private (int Replaced, int Interleaved) counts;

    public TableMerge(string folder, TableSchema schema, BuildingConfig config, Action<string> warn)
    {
        (this.schema, zone, Path) = (schema, config.TimeZone, BuildingFolder.PathOf(folder, schema.FileName));
        rows = new(schema);
        if (!File.Exists(Path))
            return;

        // Rows of a zone that has since been renamed are kept too; planning is where they are refused.
        var layout = TableLayout.Find(InputText.FromFile(Path), schema, zone);
        var existing = TableReader.Collect(layout, schema, new(schema, config) { TakesAnyName = true }, warn);
        foreign = new(layout, existing.Resolve());
        rows = existing.Finish();
    }

    public string Path { get; }

    public bool IsEmpty => rows.Count == 0;

    /// <summary>They are merged by column: only a value with the same time, key and column is replaced.</summary>
    public IReadOnlyList<Row> Imported { get; set; } = [];

    public int RowsWritten { get; private set; }

    /// <summary>What the user should know, once the table is written.</summary>
    public IEnumerable<string> Warnings
    {
        get
        {
            if (counts.Interleaved > 0)
            {
                yield return $"{Path}: the imported values lie around {counts.Interleaved} of the older ones, which are kept. "
                    + "Delete those if the new ones are to replace them.";
            }

            if (counts.Replaced > 0)
                yield return $"{Path}: imported values replace {counts.Replaced} of those that were there.";
        }
    }

    /// <summary>Takes out the made-up values that a new folder starts with.</summary>
    /// <returns>Whether there were any.</returns>
    public bool RemoveExamples()
    {
        var left = ExampleRows.Without(rows, schema, keep: row => foreign.CellsOf(row).Any(cell => cell != ""));
        rows = left ?? rows;
        return left is not null;
    }

    public void Write(TextWriter writer)
    {
        List<Column> columns =
        [
            .. new[] { rows, Imported }.Where(part => part.Count > 0).DefaultIfEmpty(rows)
                .SelectMany(part => TableWriter.UsedColumns(schema, part)).Distinct().OrderBy(column => column.Index),
        ];
        using var csv = CsvText.Writer(writer);
        csv.WriteRow(TableWriter.Heading(schema, columns).Concat(foreign.Names));
        foreach (var remark in foreign.Remarks)
            csv.WriteRow([remark]);
        foreach (var atOneTime in Merged())
        {
            var time = Times.Format(atOneTime[0].Time, zone);
            foreach (var row in atOneTime)
                csv.WriteRow(TableWriter.Cells(schema, columns, row, time).Concat(foreign.CellsOf(row)));
            RowsWritten += atOneTime.Count;
        }
    }

    private IEnumerable<IReadOnlyList<Row>> Merged()
    {
        var olderSinceImported = new Dictionary<string, int?[]>();
        var byKey = new OrderedDictionary<string, (Row? Old, Row? New)>();
        foreach (var group in RowOrder.ByTime(rows, Imported))
        {
            byKey.Clear();
            foreach (var (table, row) in group)
                byKey[row.Key] = table == 0 ? (row, null) : (byKey.GetValueOrDefault(row.Key).Old, row);
            yield return byKey.Select(pair => Merge(pair.Value.Old, pair.Value.New, olderSinceImported)).ToList();
        }
    }

    /// <param name="olderSinceImported">By key and column, the older values since the last imported one.</param>
    private Row Merge(Row? old, Row? given, Dictionary<string, int?[]> olderSinceImported)
    {
        var row = (old ?? given)!;
        if (!olderSinceImported.TryGetValue(row.Key, out var older))
            olderSinceImported[row.Key] = older = new int?[schema.Columns.Count];
        for (var column = 0; column < older.Length; column++)
        {
            if (given?.Values[column] is { } value)
            {
                counts.Replaced += old?.Values[column] is { } before && !before.Equals(value) ? 1 : 0;
                counts.Interleaved += older[column] ?? 0;
                (older[column], row.Values[column]) = (0, value);
            }
            else if (row.Values[column] is not null)
            {
                older[column]++;
            }
        }

        return !ZoneTable.HasCrossedBand(schema, row.Values) ? row : throw new InputException(
            Path, "the import would put min_temp_c above max_temp_c "
                + $"for {Spelling.Quote(row.Key)} at {Times.Format(row.Time, zone)}.");
    }
}

/// <summary>What a table's file holds that is the user's own: other columns, titles and comments. A merge keeps them.</summary>
internal sealed class ForeignText
{
    private readonly Dictionary<(Instant, string), string[]> cells = [];

    public ForeignText()
    {
    }

    /// <param name="rows">One for each of the file's rows that has a time.</param>
    public ForeignText(TableLayout layout, IEnumerable<Row> rows)
    {
        var table = layout.Table;
        var remarks = table.Titles.Concat(table.RecordsAndNotes.Where(record => layout.Time.Read(record) is null));
        Remarks = [.. remarks.Select(AsComment).Where(remark => !remark.StartsWith("# sep=", StringComparison.Ordinal))];

        var columns = layout.Foreign
            .Where(column => table.Header[column].Length > 0 || table.RecordsAndNotes.Any(record => record[column].Length > 0))
            .ToList();
        Names = columns.ConvertAll(column => table.Header[column]);
        foreach (var (row, (record, _)) in columns.Count == 0 ? [] : rows.Zip(layout.Time.Rows(warn: null)))
        {
            var merged = columns.Zip(CellsOf(row), (column, earlier) => record[column].Length > 0 ? record[column] : earlier);
            cells[(row.Time, row.Key)] = [.. merged];
        }
    }

    /// <summary>The lines that are not rows, each as a comment.</summary>
    public IReadOnlyList<string> Remarks { get; } = [];

    public IReadOnlyList<string> Names { get; } = [];

    public IEnumerable<string> CellsOf(Row row) => cells.GetValueOrDefault((row.Time, row.Key)) ?? Names.Select(_ => "");

    private static string AsComment(CsvRecord record) =>
        "# " + string.Join(' ', record.Cells.Where(cell => cell.Length > 0)).TrimStart('#', ' ');
}
