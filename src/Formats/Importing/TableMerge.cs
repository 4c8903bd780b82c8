using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>One of a folder's tables while rows are merged into it. Columns of the user's own, such as notes, come along.</summary>
internal sealed class TableMerge
{
    private readonly TableSchema schema;
    private readonly BuildingConfig config;
    private readonly string[] foreignNames = [];
    private readonly Dictionary<(Instant, string), string[]> foreignCells = [];
    private RowSet rows = new();

    public TableMerge(string folder, TableSchema schema, BuildingConfig config, Action<string> warn)
    {
        (this.schema, this.config, Path) = (schema, config, BuildingFolder.PathOf(folder, schema.FileName));
        if (!File.Exists(Path))
            return;

        var layout = TableLayout.Find(InputText.FromFile(Path), schema);
        var collected = TableReader.Collect(layout, schema, config, warn);
        foreach (var row in collected.Finish())
            rows.Merge(row);

        var foreign = layout.Foreign.Where(column => layout.Table.Header[column].Length > 0 || layout.Table.Records.Any(record => record[column].Length > 0)).ToList();
        foreignNames = [.. foreign.Select(column => layout.Table.Header[column])];
        foreach (var ((_, row), (record, _)) in foreign.Count == 0 ? [] : collected.Resolve().Zip(layout.Time.Rows(warn: null)))
        {
            var earlier = foreignCells.GetValueOrDefault((row.Time, row.Key));
            foreignCells[(row.Time, row.Key)] = [.. foreign.Select((column, i) => record[column] is { Length: > 0 } cell ? cell : earlier?[i] ?? "")];
        }
    }

    public string Path { get; }

    public int RowCount => rows.Rows.Count;

    /// <summary>Takes out the made-up values that a new folder starts with.</summary>
    /// <returns>Whether there were any.</returns>
    public bool RemoveExamples()
    {
        var examples = ExampleRows.For(config)[schema].ToDictionary(row => (row.Time, row.Key));
        var before = rows.Rows;
        var found = false;
        rows = new();
        foreach (var row in before)
        {
            var example = examples.GetValueOrDefault((row.Time, row.Key));
            var isExample = example?.Values.Index().All(cell => cell.Item is null || cell.Item == row.Values[cell.Index]) ?? false;
            var left = isExample ? row with { Values = [.. row.Values.Zip(example!.Values, (own, made) => made is null ? own : null)] } : row;
            found |= isExample;
            if (!isExample || left.Values.Any(value => value is not null) || foreignCells.ContainsKey((row.Time, row.Key)))
                rows.Merge(left);
        }

        return found;
    }

    /// <summary>Merges by column: only a value with the same time, key and column is replaced.</summary>
    public void Add(IReadOnlyList<Row> imported, Action<string> warn)
    {
        if (CountInterleaved(imported) is > 0 and var between)
            warn($"{Path}: {between} older values of the imported columns lie between the new ones, and are kept. Delete them if the new ones replace them.");
        if (imported.Sum(rows.Merge) is > 0 and var replaced)
            warn($"{Path}: {replaced} values were there already, and are replaced by the imported ones.");
        if (schema == ZoneTable.Schema && rows.Rows.FirstOrDefault(row => row[ZoneTable.MinTempC] > row[ZoneTable.MaxTempC]) is { } crossed)
        {
            throw new InputException(Path, $"the import would put min_temp_c above max_temp_c for {Spelling.Quote(crossed.Key)} at "
                + $"{Times.Format(crossed.Time, config.TimeZone)}.");
        }
    }

    public void Write(TextWriter writer)
    {
        var columns = TableWriter.UsedColumns(schema, rows.Rows);
        var blank = Array.ConvertAll(foreignNames, _ => "");
        CsvText.WriteRow(writer, TableWriter.Heading(schema, columns).Concat(foreignNames.Select(CsvText.Cell)));
        foreach (var row in rows.Rows.OrderBy(row => row.Time))
        {
            var foreign = foreignCells.GetValueOrDefault((row.Time, row.Key), blank).Select(CsvText.Cell);
            CsvText.WriteRow(writer, TableWriter.Cells(schema, columns, row, config.TimeZone).Concat(foreign));
        }
    }

    private int CountInterleaved(IReadOnlyList<Row> imported) => schema.Columns.Sum(column =>
    {
        var times = imported.Where(row => row[column] is not null).GroupBy(row => row.Key, row => row.Time)
            .ToDictionary(key => key.Key, key => (First: key.Min(), Last: key.Max(), All: key.ToHashSet()));
        return rows.Rows.Count(row => row[column] is not null && times.TryGetValue(row.Key, out var span)
            && row.Time > span.First && row.Time < span.Last && !span.All.Contains(row.Time));
    });
}
