using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tables;

/// <summary>Reads any of a building's tables from CSV, as people save it.</summary>
internal static class TableReader
{
    /// <summary>Rows with keys that the building has and forecasts that are sane, no two with the same time and key.</summary>
    /// <param name="warn">
    /// Told of what was passed over: columns that are not the table's, and rows that later ones replace.
    /// </param>
    /// <exception cref="InputException">The file cannot be read in exactly one way.</exception>
    public static IReadOnlyList<Row> Read(
        Stream stream, string place, TableSchema schema, BuildingConfig config, Action<string>? warn = null) =>
        Read(InputText.From(stream, place), schema, config, warn);

    public static IReadOnlyList<Row> Read(InputText text, TableSchema schema, BuildingConfig config, Action<string>? warn = null)
    {
        var layout = TableLayout.Find(text, schema, config.TimeZone);
        var rows = Collect(layout, schema, new(schema, config), warn).Finish();
        var unused = layout.Foreign.Select(position => layout.Table.Header[position]).Where(name => name.Length > 0).ToList();
        if (unused.Count > 0)
        {
            warn?.Invoke($"{text.Place}: these columns are not used: {Spelling.List(unused)}. "
                + $"The table's are {string.Join(", ", schema.Columns.Select(column => column.Name))}.");
        }

        return rows;
    }

    /// <summary>The file's rows one by one, before those with the same time and key are made one.</summary>
    public static RowCollector Collect(TableLayout layout, TableSchema schema, KeyLookup keys, Action<string>? warn)
    {
        var table = layout.Table;
        if (layout.Key is null && keys.Implied is null)
            throw table.HeaderError($"there is no '{schema.KeyColumn}' column.");

        var numbers = new NumberCells(table, [.. layout.Values.Select(value => value.Position)]);
        var rows = new RowCollector(table.Place, schema, layout.Time.Zone, warn);
        var values = new double?[schema.Columns.Count];
        foreach (var (record, stamp) in layout.Time.Rows(warn))
        {
            var key = layout.Key is { } keyColumn ? keys.FindCell(record[keyColumn], table.Place, record.Line) : keys.Implied!;
            foreach (var (position, (column, unit)) in layout.Values)
            {
                var value = numbers.Read(record, position, column.Measure, unit, Units.Plausible(column.Measure));
                values[column.Index] = rows.Check(column, value, record[position], record.Line);
            }

            rows.Add(record.Line, stamp, key, values);
        }

        return rows;
    }
}
