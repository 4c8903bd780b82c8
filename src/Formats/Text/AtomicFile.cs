using System.Text;

namespace HvacCloud.Formats.Text;

/// <summary>A path, and how to write what belongs there.</summary>
internal sealed record FileToWrite(string Path, Action<TextWriter> Write);

/// <summary>Replaces files so that a failure, or a reader at the wrong moment, never finds half of one.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<TextWriter> write) => WriteAll([new(path, write)]);

    /// <summary>Writes every file beside its target, and moves them into place only once all are on the disk.</summary>
    public static void WriteAll(IReadOnlyList<FileToWrite> files)
    {
        var targets = files.Select(file => FollowLinks(file.Path)).ToList();
        var drafts = targets.ConvertAll(target => $"{target}.{Guid.NewGuid():N}.tmp");
        try
        {
            for (var i = 0; i < files.Count; i++)
                WriteDraft(drafts[i], targets[i], files[i].Write);
            for (var i = 0; i < files.Count; i++)
                File.Move(drafts[i], targets[i], overwrite: true);
        }
        finally
        {
            foreach (var draft in drafts.Where(File.Exists))
                File.Delete(draft);
        }
    }

    private static string FollowLinks(string path) =>
        File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path : path;

    private static void WriteDraft(string draft, string target, Action<TextWriter> write)
    {
        using var stream = new FileStream(draft, FileMode.CreateNew);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
        write(writer);
        writer.Flush();
        stream.Flush(flushToDisk: true);
    }
}
