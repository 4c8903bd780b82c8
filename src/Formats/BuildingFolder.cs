using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats;

/// <summary>A building as a folder holds it: building.json and the tables beside it.</summary>
internal sealed record BuildingFolder(BuildingConfig Config, BuildingTables Tables)
{
    /// <summary>What the readers passed over, for the user to see.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <param name="needsRows">False where rows will come from elsewhere, so that building.json alone will do.</param>
    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static BuildingFolder Read(string path, bool needsRows = true)
    {
        var warnings = new List<string>();
        var config = ReadConfig(path, warnings.Add);
        IReadOnlyList<Row> ReadTable(TableSchema schema) =>
            (needsRows ? IsExpected(path, schema) : File.Exists(PathOf(path, schema.FileName)))
                ? TableReader.Read(InputText.FromFile(PathOf(path, schema.FileName)), schema, config, warnings.Add)
                : [];

        var eventsPath = PathOf(path, EventsJson.FileName);
        var events = File.Exists(eventsPath)
            ? EventsJson.ReadList(JsonParser.Parse(InputText.FromFile(eventsPath)), config.TimeZone)
            : [];
        var tables = ExampleRows.Displace(path, config, BuildingTables.From(ReadTable), warnings.Add);
        return new(config, tables with { Events = events, Learned = ReadLearned(path) }) { Warnings = warnings };
    }

    /// <summary>Reads the folder's building.json alone.</summary>
    public static BuildingConfig ReadConfig(string path, Action<string>? warn = null)
    {
        if (File.Exists(path))
            throw new InputException(path, $"this is a file. Name the folder that holds {BuildingJson.FileName}.");
        if (!Directory.Exists(path))
            throw new InputException(path, "there is no such folder.");
        return BuildingJson.Read(InputText.FromFile(PathOf(path, BuildingJson.FileName)), warn);
    }

    /// <summary>A file's path in a folder, in whichever letter case it was saved: on Windows, Zones.CSV is zones.csv.</summary>
    public static string PathOf(string folder, string fileName)
    {
        var exact = Path.Combine(folder, fileName);
        if (File.Exists(exact) || !Directory.Exists(folder))
            return exact;
        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        return Directory.EnumerateFiles(folder, fileName, anyCase).FirstOrDefault(exact);
    }

    /// <summary>Writes building.json and the tables, in place of any that are there.</summary>
    public void Write(string path)
    {
        Directory.CreateDirectory(path);
        var tables = TableSchema.All.Where(schema => Tables[schema].Count > 0 || IsExpected(path, schema));
        List<FileToWrite> files =
        [
            new(PathOf(path, BuildingJson.FileName), writer => writer.Write(BuildingJson.Write(Config))),
            .. tables.Select(schema => TableFile(path, schema)),
        ];
        if (Tables.Events.Count > 0 || File.Exists(PathOf(path, EventsJson.FileName)))
            files.Add(new(PathOf(path, EventsJson.FileName), writer => writer.Write(EventsJson.Write(Tables.Events))));
        if (Tables.Learned is { } learned)
            files.Add(new(PathOf(path, LearnedModel.FileName), writer => writer.Write(learned.Write())));
        AtomicFile.WriteAll(files);
    }

    /// <summary>One of the tables, ready to be written into a folder.</summary>
    public FileToWrite TableFile(string folder, TableSchema schema) =>
        new(PathOf(folder, schema.FileName), writer => TableWriter.Write(writer, schema, Tables[schema], Config.TimeZone));

    private static LearnedModel? ReadLearned(string folder)
    {
        var path = PathOf(folder, LearnedModel.FileName);
        return File.Exists(path) ? LearnedModel.Read(InputText.FromFile(path).OpenStream(), path) : null;
    }

    /// <summary>Whether a table is one that every folder has, or an optional one that this folder has.</summary>
    private static bool IsExpected(string folder, TableSchema schema) =>
        schema == SiteTable.Schema || schema == MeasurementTable.Schema || File.Exists(PathOf(folder, schema.FileName));
}
