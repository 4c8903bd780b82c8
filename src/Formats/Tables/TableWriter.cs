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
        CsvText.WriteRow(writer, Heading(schema, columns));
        foreach (var row in rows.OrderBy(row => row.Time))
            CsvText.WriteRow(writer, Cells(schema, columns, row, zone));
    }

    /// <summary>
    /// The columns that some row holds; all of them for a table without rows, so that its header shows what it takes.
    /// </summary>
    public static IReadOnlyList<Column> UsedColumns(TableSchema schema, IReadOnlyList<Row> rows) =>
        [.. schema.Columns.Where(column => rows.Count == 0 || rows.Any(row => row[column] is not null))];

    public static IEnumerable<string> Heading(TableSchema schema, IEnumerable<Column> columns) =>
        new[] { TableSchema.TimeColumn, schema.KeyColumn }.OfType<string>().Concat(columns.Select(column => column.Name));

    public static IEnumerable<string> Cells(TableSchema schema, IEnumerable<Column> columns, Row row, DateTimeZone zone)
    {
        yield return Times.Format(row.Time, zone);
        if (schema.KeyColumn is not null)
            yield return CsvText.Name(row.Key);
        foreach (var column in columns)
            yield return row[column] is { } value ? Numbers.Format(value) : "";
    }
}
