using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>Merges imported rows into a building's folder. No file changes unless all of them can.</summary>
internal static class FolderMerge
{
    /// <returns>A line for each file that changed.</returns>
    public static IReadOnlyList<string> Apply(string folder, BuildingConfig config, BuildingTables imported, Action<string> warn)
    {
        var changed = new List<(TableMerge Table, string Summary)>();
        foreach (var schema in TableSchema.All)
        {
            // Real readings end the example: left in, its rows would pass for a day of the building's history.
            var endsExample =
                imported.Measurements.Count > 0 && (schema == SiteTable.Schema || schema == MeasurementTable.Schema);
            var rows = imported[schema];
            if (rows.Count == 0 && !endsExample)
                continue;

            var table = new TableMerge(folder, schema, config, warn);
            var changes = new List<string>();
            if (endsExample && table.RemoveExamples())
                changes.Add("removed the example values of 'hvac init'");
            if (rows.Count > 0)
            {
                table.Add(rows, warn);
                changes.Add(Describe(schema, rows, config));
            }

            if (changes.Count > 0)
                changed.Add((table, $"{table.Path}: {string.Join("; ", changes)}. It has {table.RowCount} rows."));
        }

        AtomicFile.WriteAll([.. changed.Select(change => new FileToWrite(change.Table.Path, change.Table.Write))]);
        return [.. changed.Select(change => change.Summary)];
    }

    private static string Describe(TableSchema schema, IReadOnlyList<Row> rows, BuildingConfig config)
    {
        var columns = string.Join(", ", TableWriter.UsedColumns(schema, rows).Select(column => column.Name));
        var (first, last) = (rows.Min(row => row.Time), rows.Max(row => row.Time));
        return $"merged {rows.Count} rows of {columns}, "
            + $"from {Times.Format(first, config.TimeZone)} to {Times.Format(last, config.TimeZone)}";
    }
}
