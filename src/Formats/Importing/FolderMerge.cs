using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>Merges what was imported into a building's folder. No file changes unless all of them can.</summary>
internal static class FolderMerge
{
    /// <returns>A line for each file that changed.</returns>
    public static IReadOnlyList<string> Apply(
        string folder, BuildingConfig config, BuildingTables imported, Action<string> warn, Tariff? tariff = null)
    {
        // Left in, the example's rows would pass for the building's history, and a run would start from them.
        var hasReadings = imported.Measurements.Count > 0;
        var weatherStart = imported.Site.Where(row => row[SiteTable.OutdoorTempC] is not null).Min(row => (Instant?)row.Time);
        var changed = new List<(FileToWrite File, string Summary)>();
        foreach (var schema in TableSchema.All)
        {
            var endsExample = (hasReadings || weatherStart is not null) && ExampleRows.AreIn(folder, schema);
            var rows = imported[schema];
            if (rows.Count == 0 && !endsExample)
                continue;

            var table = new TableMerge(folder, schema, config, warn);
            var changes = new List<string>();
            if (endsExample && table.RemoveExamples())
            {
                var isStillNeeded = schema == MeasurementTable.Schema && !hasReadings && table.RowCount == 0;
                changes.Add(isStillNeeded
                    ? "moved the example readings of 'hvac init' to the start of the weather"
                    : "removed the example values of 'hvac init'");
                if (isStillNeeded)
                    table.Add(ExampleRows.Readings(config, weatherStart!.Value), warn);
            }

            if (rows.Count > 0)
            {
                table.Add(rows, warn);
                changes.Add(Describe(schema, rows, config));
            }

            if (changes.Count > 0)
                changed.Add((new(table.Path, table.Write), $"{string.Join("; ", changes)}. It has {table.RowCount} rows."));
        }

        if (tariff is not null)
            changed.Add((TariffMerge.Into(folder, config, tariff), Describe(tariff, config)));
        AtomicFile.WriteAll([.. changed.Select(change => change.File)]);
        return [.. changed.Select(change => $"{change.File.Path}: {change.Summary}")];
    }

    private static string Describe(TableSchema schema, IReadOnlyList<Row> rows, BuildingConfig config)
    {
        var columns = string.Join(", ", TableWriter.UsedColumns(schema, rows).Select(column => column.Name));
        var (first, last) = (rows.Min(row => row.Time), rows.Max(row => row.Time));
        return $"merged {rows.Count} rows of {columns}, "
            + $"from {Times.Format(first, config.TimeZone)} to {Times.Format(last, config.TimeZone)}";
    }

    private static string Describe(Tariff tariff, BuildingConfig config)
    {
        var charges = string.Join(", ", tariff.DemandCharges.Select(charge => Numbers.Format(charge.PricePerKw)));
        return $"{(config.Tariff is null ? "added a tariff" : "replaced the tariff's electricity rates")}, with "
            + (charges.Length == 0 ? "no demand charge." : $"demand charges of {charges} {tariff.Currency} a kW.");
    }
}
