using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;

namespace HvacCloud.Cli.Commands;

/// <summary>Writes a building that a command has made, never over one that the user has.</summary>
internal static class NewFolder
{
    /// <exception cref="InputException">Something would be lost.</exception>
    public static void Check(string path)
    {
        if (File.Exists(path))
            throw new InputException(path, "this is a file. Name a new or an empty folder.");

        var names = TableSchema.All.Select(schema => schema.FileName).Prepend(BuildingJson.FileName);
        if (names.FirstOrDefault(name => File.Exists(BuildingFolder.PathOf(path, name))) is { } taken)
            throw new InputException(path, $"it already holds {taken}, which would be lost. Name a new or an empty folder.");
    }

    public static void Write(BuildingFolder building, string path)
    {
        try
        {
            building.Write(path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path, $"the folder cannot be written. {exception.Message}");
        }
    }
}
