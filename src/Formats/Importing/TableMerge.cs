using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>One of a folder's tables, while rows are merged into it.</summary>
internal sealed class TableMerge
{
    private readonly TableSchema schema;
    private readonly DateTimeZone zone;
    private readonly ForeignText foreign = new();
    private RowSet rows = new();

    public TableMerge(string folder, TableSchema schema, BuildingConfig config, Action<string> warn)
    {
        (this.schema, zone, Path) = (schema, config.TimeZone, BuildingFolder.PathOf(folder, schema.FileName));
        if (!File.Exists(Path))
            return;

        // Rows of a zone that has since been renamed are kept too; planning is where they are refused.
        var layout = TableLayout.Find(InputText.FromFile(Path), schema);
        var existing = TableReader.Collect(layout, schema, new(schema, config) { TakesAnyName = true }, zone, warn);
        foreach (var row in existing.Finish())
            rows.Merge(row);
        foreign = new(layout, existing.Resolve().Select(entry => entry.Row));
    }

    public string Path { get; }

    public int RowCount => rows.Rows.Count;

    /// <summary>Takes out the made-up values that a new folder starts with.</summary>
    /// <returns>Whether there were any.</returns>
    public bool RemoveExamples()
    {
        var isExample = ExampleRows.Recognise(rows.Rows);
        bool HasExample(Row row) => row.Values.Any(value => isExample(row, value));

        var before = rows.Rows;
        rows = new();
        foreach (var row in before)
        {
            var left = row with { Values = [.. row.Values.Select(value => isExample(row, value) ? null : value)] };
            if (!HasExample(row) || left.Values.Any(value => value is not null) || foreign.CellsOf(row).Any(cell => cell != ""))
                rows.Merge(left);
        }

        return before.Any(HasExample);
    }

    /// <summary>Merges by column: only a value with the same time, key and column is replaced.</summary>
    public void Add(IReadOnlyList<Row> imported, Action<string> warn)
    {
        if (CountInterleaved(imported) is > 0 and var between)
        {
            warn($"{Path}: the imported values lie around {between} of the older ones, which are kept. "
                + "Delete those if the new ones are to replace them.");
        }

        if (imported.Sum(rows.Merge) is > 0 and var replaced)
            warn($"{Path}: imported values replace {replaced} of those that were there.");
        if (rows.Rows.FirstOrDefault(row => ZoneTable.HasCrossedBand(schema, row.Values)) is { } crossed)
        {
            throw new InputException(Path, "the import would put min_temp_c above max_temp_c for "
                + $"{Spelling.Quote(crossed.Key)} at {Times.Format(crossed.Time, zone)}.");
        }
    }

    public void Write(TextWriter writer)
    {
        void WriteRow(IEnumerable<string> own, IEnumerable<string> others) =>
            CsvText.WriteRow(writer, own.Concat(others.Select(CsvText.Cell)));

        var columns = TableWriter.UsedColumns(schema, rows.Rows);
        WriteRow(TableWriter.Heading(schema, columns), foreign.Names);
        foreach (var remark in foreign.Remarks)
            WriteRow([], [remark]);
        foreach (var row in rows.Rows.OrderBy(row => row.Time))
            WriteRow(TableWriter.Cells(schema, columns, row, zone), foreign.CellsOf(row));
    }

    private int CountInterleaved(IReadOnlyList<Row> imported) => schema.Columns.Sum(column =>
    {
        var times = imported.Where(row => row[column] is not null).GroupBy(row => row.Key, row => row.Time)
            .ToDictionary(key => key.Key, key => (First: key.Min(), Last: key.Max(), All: key.ToHashSet()));
        return rows.Rows.Count(row => row[column] is not null && times.TryGetValue(row.Key, out var span)
            && row.Time > span.First && row.Time < span.Last && !span.All.Contains(row.Time));
    });
}
