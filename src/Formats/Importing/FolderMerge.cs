using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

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
        var weatherStart = ExampleRows.WeatherStart(imported.Site);
        var changed = new List<(TableMerge Table, List<string> Changes)>();
        foreach (var schema in TableSchema.All)
        {
            var endsExample = (hasReadings || weatherStart is not null) && ExampleRows.AreIn(folder, schema);
            var rows = imported[schema];
            if (rows.Count == 0 && !endsExample)
                continue;

            var (table, changes) = (new TableMerge(folder, schema, config, warn) { Imported = rows }, new List<string>());
            if (endsExample && table.RemoveExamples())
            {
                var isStillNeeded = schema == MeasurementTable.Schema && !hasReadings && table.IsEmpty;
                changes.Add(isStillNeeded
                    ? "moved the example readings of 'hvac init' to the start of the weather"
                    : "removed the example values of 'hvac init'");
                if (isStillNeeded)
                    table.Imported = ExampleRows.Readings(config, weatherStart!.Value);
            }

            if (rows.Count > 0)
                changes.Add(Describe(schema, rows, config));
            if (changes.Count > 0)
                changed.Add((table, changes));
        }

        FileToWrite[] json = tariff is null ? [] : [TariffMerge.Into(folder, config, tariff)];
        AtomicFile.WriteAll([.. changed.Select(one => new FileToWrite(one.Table.Path, one.Table.Write)), .. json]);
        foreach (var warning in changed.SelectMany(one => one.Table.Warnings))
            warn(warning);
        return
        [
            .. changed.Select(one => $"{one.Table.Path}: {string.Join("; ", one.Changes)}. It has {one.Table.RowsWritten} rows."),
            .. json.Select(file => $"{file.Path}: {Describe(tariff!, config)}"),
        ];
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

/// <summary>Puts a tariff into building.json. The rest of the file stays as the user wrote it, comments included.</summary>
internal static class TariffMerge
{
    private const string Key = "tariff";

    public static FileToWrite Into(string folder, BuildingConfig config, Tariff tariff)
    {
        var path = BuildingFolder.PathOf(folder, BuildingJson.FileName);
        var json = InputText.FromFile(path).Bytes.AsSpan();
        var value = BuildingDocument.From(config with { Tariff = tariff }, schemaPath: null)[Key]!.DeepClone();
        var member = JsonLayout.Print(new JsonObject { [Key] = value }).Trim()[1..^1].Trim();

        var (start, end) = Locate(json);
        var inserted = (start == end ? ",\n  " + member : member).ReplaceLineEndings(json.Contains((byte)'\r') ? "\r\n" : "\n");
        var merged = Encoding.UTF8.GetString(json[..start]) + inserted + Encoding.UTF8.GetString(json[end..]);
        return new(path, writer => writer.Write(merged));
    }

    /// <summary>The bytes of the tariff's key and value; or, where there is none, the place after the last value.</summary>
    private static (int Start, int End) Locate(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, JsonParser.Options);
        var end = 0;
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var (start, name) = ((int)reader.TokenStartIndex, reader.GetString());
            reader.Skip();
            end = (int)reader.BytesConsumed;
            if (Key.Equals(name, StringComparison.OrdinalIgnoreCase))
                return (start, end);
        }

        return (end, end);
    }
}
