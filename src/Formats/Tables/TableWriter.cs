using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>Writes a table as CSV in its own columns, which <see cref="TableReader"/> reads back to the last digit.</summary>
internal static class TableWriter
{
    /// <summary>
    /// Writes the rows in order of time, on the zone's wall clock, without the columns that none of them holds.
    /// </summary>
    public static void Write(TextWriter writer, TableSchema schema, IReadOnlyList<Row> rows, DateTimeZone zone)
    {
        var columns = UsedColumns(schema, rows);
        using var csv = CsvText.Writer(writer);
        csv.WriteRow(Heading(schema, columns));
        foreach (var group in RowOrder.ByTime(rows))
        {
            var time = Times.Format(group[0].Row.Time, zone);
            foreach (var (_, row) in group)
                csv.WriteRow(Cells(schema, columns, row, time));
        }
    }

    /// <summary>
    /// The columns that some row holds; all of them for a table without rows, so that its header shows what it takes.
    /// </summary>
    public static IReadOnlyList<Column> UsedColumns(TableSchema schema, IReadOnlyList<Row> rows) =>
    [
        .. schema.Columns.Where(column =>
            rows.Count == 0 || (rows is RowTable table ? table.Holds(column) : rows.Any(row => row[column] is not null))),
    ];

    public static IEnumerable<string> Heading(TableSchema schema, IEnumerable<Column> columns) =>
        new[] { TableSchema.TimeColumn, schema.KeyColumn }.OfType<string>().Concat(columns.Select(column => column.Name));

    /// <param name="time">The row's, as text.</param>
    public static IEnumerable<string> Cells(TableSchema schema, IReadOnlyList<Column> columns, Row row, string time)
    {
        yield return time;
        if (schema.KeyColumn is not null)
            yield return CsvText.Name(row.Key);
        for (var i = 0; i < columns.Count; i++)
            yield return row[columns[i]] is { } value ? Numbers.Format(value) : "";
    }
}
