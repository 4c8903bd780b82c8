using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>Opens the trend exports at some paths, each a file or a folder of files.</summary>
internal static class TrendFiles
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt"];

    /// <param name="mapPath">The point map, which is no trend though it may lie among them.</param>
    public static IReadOnlyList<TrendFile> Open(IReadOnlyList<string> paths, string? mapPath, Action<string> warn)
    {
        var files = new List<TrendFile>();
        var seen = new HashSet<string>(mapPath is null ? [] : [Path.GetFullPath(mapPath)]);
        bool IsNew(string file) => !File.Exists(file) || seen.Add(Path.GetFullPath(file));
        foreach (var path in paths)
        {
            if (Directory.Exists(path))
                files.AddRange(InFolder(path).Where(IsNew).SelectMany(file => TryOpen(file, path, warn)));
            else if (IsNew(path))
                files.AddRange(TrendFile.Open(InputText.FromFile(path), Path.GetFileNameWithoutExtension(path)));
        }

        return files.Exists(file => file.Points.Count > 0)
            ? files
            : throw new InputException(string.Join(", ", paths.Take(3)), "there is no CSV table of times and values here.");
    }

    private static IEnumerable<string> InFolder(string folder) => Directory
        .EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 })
        .Where(file => Extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase))
        .Order(StringComparer.Ordinal);

    /// <summary>A folder may hold other things than trends, so a file in it that is none is only a warning.</summary>
    private static TrendFile[] TryOpen(string file, string folder, Action<string> warn)
    {
        try
        {
            var name = Path.ChangeExtension(Path.GetRelativePath(folder, file), null).Replace('\\', '/');
            return TrendFile.Open(InputText.FromFile(file), name);
        }
        catch (InputException exception) when (exception is not InputTooLargeException)
        {
            warn($"{exception.Message} The file is left out.");
            return [];
        }
    }
}
