using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>
/// Prints imported rows as one CSV table. Rows of several of the folder's tables share it, each in its own columns.
/// </summary>
internal static class ImportPrinter
{
    public static void Write(TextWriter writer, BuildingTables tables, DateTimeZone zone)
    {
        var parts = TableSchema.All.Where(schema => tables[schema].Count > 0)
            .Select(schema => (Schema: schema, Columns: TableWriter.UsedColumns(schema, tables[schema])))
            .ToList();
        string[] header =
        [
            TableSchema.TimeColumn,
            .. parts.Select(part => part.Schema.KeyColumn).OfType<string>().Distinct(),
            .. parts.SelectMany(part => part.Columns).Select(column => column.Name),
        ];
        CsvText.WriteRow(writer, header);
        var lines = parts
            .SelectMany(part => tables[part.Schema].Select(row => (part.Schema, part.Columns, Row: row)))
            .GroupBy(entry => (entry.Row.Time, entry.Schema.KeyColumn, entry.Row.Key));
        foreach (var line in lines.OrderBy(line => line.Key.Time))
        {
            var cells = new string[header.Length];
            foreach (var (schema, columns, row) in line)
            {
                var names = TableWriter.Heading(schema, columns);
                foreach (var (name, cell) in names.Zip(TableWriter.Cells(schema, columns, row, zone)))
                    cells[Array.IndexOf(header, name)] = cell;
            }

            CsvText.WriteRow(writer, cells);
        }
    }
}
