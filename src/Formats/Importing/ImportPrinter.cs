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
        var places = parts.ConvertAll(
            part => TableWriter.Heading(part.Schema, part.Columns).Select(name => Array.IndexOf(header, name)).ToList());
        using var csv = CsvText.Writer(writer);
        csv.WriteRow(header);
        foreach (var group in RowOrder.ByTime(parts.Select(part => tables[part.Schema])))
        {
            var time = Times.Format(group[0].Row.Time, zone);
            foreach (var line in group.GroupBy(entry => (parts[entry.Table].Schema.KeyColumn, entry.Row.Key)))
            {
                var cells = new string[header.Length];
                foreach (var (table, row) in line)
                {
                    var (schema, columns) = parts[table];
                    foreach (var (at, cell) in places[table].Zip(TableWriter.Cells(schema, columns, row, time)))
                        cells[at] = cell;
                }

                csv.WriteRow(cells);
            }
        }
    }
}
