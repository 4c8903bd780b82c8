using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Data;
using HvacCloud.Formats;

namespace HvacCloud.Cli;

/// <summary>Reads a building's folder, and tells the user what the readers passed over.</summary>
internal static class Folders
{
    public static BuildingFolder Read(string path)
    {
        var folder = BuildingFolder.Read(path);
        foreach (var warning in folder.Warnings)
            Output.Warn(warning);
        return folder;
    }

    public static BuildingData ReadIndexed(string path)
    {
        var folder = Read(path);
        return BuildingData.Index(folder.Config, folder.Tables);
    }
}
