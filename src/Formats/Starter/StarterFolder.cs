using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Starter;

/// <summary>Writes a new building's folder, which can be planned at once. It replaces nothing of the user's.</summary>
internal static class StarterFolder
{
    /// <returns>The names of the tables that got example rows.</returns>
    public static IReadOnlyList<string> Write(string folder, BuildingConfig config)
    {
        var json = BuildingFolder.PathOf(folder, BuildingJson.FileName);
        if (File.Exists(folder))
            throw new InputException(folder, "this is a file, not a folder.");
        if (File.Exists(json))
            throw new InputException(json, "it exists already, and is left as it is. Choose a new folder, or edit this one.");

        var example = new BuildingFolder(config, ExampleRows.For(config));
        var tables = TableSchema.All
            .Where(schema => example.Tables[schema].Count > 0)
            .Select(schema => example.TableFile(folder, schema))
            .Where(table => !File.Exists(table.Path))
            .ToList();
        Directory.CreateDirectory(folder);
        AtomicFile.WriteAll(
        [
            .. tables,
            new(Path.Combine(folder, BuildingSchema.FileName), writer => writer.Write(BuildingSchema.Json)),
            new(json, writer => writer.Write(BuildingJson.Write(config, $"./{BuildingSchema.FileName}"))),
        ]);
        return tables.ConvertAll(table => Path.GetFileName(table.Path));
    }
}
