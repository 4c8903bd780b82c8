using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Data;
using HvacCloud.Formats;
using HvacCloud.Solver.Joint;

namespace HvacCloud.Cli;

/// <summary>Reads a building's folder, and tells the user what the readers passed over.</summary>
internal static class Folders
{
    public static BuildingFolder Read(string path, bool needsRows = true)
    {
        var folder = BuildingFolder.Read(path, needsRows);
        foreach (var warning in folder.Warnings)
            Output.Warn(warning);
        return folder;
    }

    /// <summary>For planning. Another core compiles the solver meanwhile, which takes longer than a day of plans.</summary>
    public static BuildingData ReadIndexed(string path, bool needsRows = true)
    {
        _ = Task.Run(JointController.WarmUp);
        var folder = Read(path, needsRows);
        return BuildingData.Index(folder.Config, folder.Tables);
    }
}
