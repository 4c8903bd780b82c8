namespace HvacCloud.Formats.Buildings;

/// <summary>The JSON Schema of building.json, with which editors complete and check it.</summary>
internal static class BuildingSchema
{
    public const string FileName = "building.schema.json";

    public static string Json { get; } = Load();

    private static string Load()
    {
        using var reader = new StreamReader(typeof(BuildingSchema).Assembly.GetManifestResourceStream(FileName)!);
        return reader.ReadToEnd();
    }
}
