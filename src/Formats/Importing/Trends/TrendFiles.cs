using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>Opens the trend exports at some paths, each a file or a folder of files.</summary>
internal static class TrendFiles
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".xlsx", ".xls"];

    /// <param name="mapPath">The point map, which is no trend though it may lie among them.</param>
    /// <param name="sheet">The one that is wanted of each workbook; without it, each sheet counts as a file.</param>
    public static IReadOnlyList<TrendFile> Open(
        IReadOnlyList<string> paths, string? mapPath, ImportOptions options, string? sheet = null)
    {
        var (files, warn) = (new List<TrendFile>(), options.Warn);
        var seen = new HashSet<string>(mapPath is null ? [] : [Path.GetFullPath(mapPath)]);
        bool IsNew(string file) => !File.Exists(file) || seen.Add(Path.GetFullPath(file));
        TrendFile[] OpenFile(string file, string name) => InputText.SheetsOf(file, sheet) switch
        {
            [var only] => TrendFile.Open(only, name, options),
            var sheets => [.. sheets.SelectMany(one => OrNone(() => TrendFile.Open(one, $"{name}/{one.Sheet}", options), warn))],
        };

        foreach (var path in paths)
        {
            string NameOf(string file) => Path.ChangeExtension(Path.GetRelativePath(path, file), null).Replace('\\', '/');
            if (Directory.Exists(path))
                files.AddRange(InFolder(path).Where(IsNew).SelectMany(file => OrNone(() => OpenFile(file, NameOf(file)), warn)));
            else if (IsNew(path))
                files.AddRange(OpenFile(path, Path.GetFileNameWithoutExtension(path)));
        }

        return files.Exists(file => file.Points.Count > 0)
            ? files
            : throw new InputException(string.Join(", ", paths.Take(3)), "there is no CSV table of times and values here.");
    }

    private static IEnumerable<string> InFolder(string folder) => Directory
        .EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8 })
        .Where(file => Extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase))
        .Order(StringComparer.Ordinal);

    /// <summary>
    /// A folder or a workbook may hold other things than trends, so a part of it that is none is only a warning.
    /// </summary>
    private static TrendFile[] OrNone(Func<TrendFile[]> open, Action<string> warn)
    {
        try
        {
            return open();
        }
        catch (InputException exception) when (exception is not InputTooLargeException)
        {
            warn($"{exception.Message} It is left out.");
            return [];
        }
    }
}
