using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats;

/// <summary>A building as a folder holds it: building.json and the tables beside it.</summary>
internal sealed record BuildingFolder(BuildingConfig Config, BuildingTables Tables)
{
    /// <summary>What the readers passed over, for the user to see.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static BuildingFolder Read(string path)
    {
        var warnings = new List<string>();
        var config = ReadConfig(path, warnings.Add);
        IReadOnlyList<Row> ReadTable(TableSchema schema) => PathOf(path, schema.FileName) is var file && IsOptional(schema) && !File.Exists(file)
            ? []
            : TableReader.Read(InputText.FromFile(file), schema, config, warnings.Add);

        return new(config, BuildingTables.From(ReadTable)) { Warnings = warnings };
    }

    /// <summary>Reads the folder's building.json alone.</summary>
    public static BuildingConfig ReadConfig(string path, Action<string>? warn = null) => Directory.Exists(path)
        ? BuildingJson.Read(InputText.FromFile(PathOf(path, BuildingJson.FileName)), warn)
        : throw new InputException(
            path, File.Exists(path) ? $"this is a file. Name the folder that holds {BuildingJson.FileName}." : "there is no such folder.");

    /// <summary>A file's path in a folder, in whichever letter case it was saved: on Windows, Zones.CSV is zones.csv.</summary>
    public static string PathOf(string folder, string fileName) =>
        Path.Combine(folder, fileName) is var exact && (File.Exists(exact) || !Directory.Exists(folder))
            ? exact
            : Directory.EnumerateFiles(folder, fileName, new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive })
                .FirstOrDefault(exact);

    /// <summary>Writes building.json and the tables, in place of any that are there.</summary>
    public void Write(string path)
    {
        Directory.CreateDirectory(path);
        var tables = TableSchema.All.Where(schema => !IsOptional(schema) || Tables[schema].Count > 0 || File.Exists(PathOf(path, schema.FileName)));
        AtomicFile.WriteAll(
        [
            (PathOf(path, BuildingJson.FileName), writer => writer.Write(BuildingJson.Write(Config))),
            .. tables.Select(schema => (PathOf(path, schema.FileName), WriterOf(schema))),
        ]);
    }

    private Action<TextWriter> WriterOf(TableSchema schema) => writer => TableWriter.Write(writer, schema, Tables[schema], Config.TimeZone);

    private static bool IsOptional(TableSchema schema) => schema == ZoneTable.Schema || schema == AhuTable.Schema;
}
