using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace HvacCloud.SelfHost.Azurite;

/// <summary>A folder of Azurite's data, held for one server: two would overwrite each other's files.</summary>
internal sealed class AzuriteFolder : IDisposable
{
    private static readonly TimeSpan HolderTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan SaveTimeout = TimeSpan.FromMinutes(1);

    private readonly FileStream held;

    private AzuriteFolder(string path, FileStream held) => (Path, this.held) = (path, held);

    public string Path { get; }

    /// <summary>The size of the one file in which Azurite saves all its tables.</summary>
    public static long TableBytesIn(string path) =>
        new FileInfo(System.IO.Path.Combine(path, "__azurite_db_table__.json")) is { Exists: true } file ? file.Length : 0;

    public static async Task<AzuriteFolder> OpenAsync(string path, CancellationToken cancellation)
    {
        path = Directory.CreateDirectory(path).FullName;
        var held = await FileLock.TakeAsync(System.IO.Path.Combine(path, "hvac.lock"), HolderTimeout, cancellation)
            ?? throw new AzuriteUnavailableException(
                $"Another hvac is using {path}. Stop it, or name another folder with --data.");
        var folder = new AzuriteFolder(path, held);
        try
        {
            await folder.WaitForLastServerAsync(cancellation);
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Notes which process writes here, since it outlives a killed holder for as long as it takes to save.</summary>
    public void Record(int processId)
    {
        held.SetLength(0);
        using var writer = new StreamWriter(held, leaveOpen: true);
        writer.Write(string.Create(CultureInfo.InvariantCulture, $"{processId} {DateTime.UtcNow.Ticks}"));
    }

    public void Dispose() => held.Dispose();

    private async Task WaitForLastServerAsync(CancellationToken cancellation)
    {
        using var reader = new StreamReader(held, leaveOpen: true);
        if ((await reader.ReadToEndAsync(cancellation)).Split(' ') is not [var idText, var ticksText]
            || !int.TryParse(idText, out var id)
            || !long.TryParse(ticksText, out var recordedTicks))
            return;

        var waiting = Stopwatch.StartNew();
        while (IsRunning(id, recordedTicks))
        {
            if (waiting.Elapsed > SaveTimeout)
                throw new AzuriteUnavailableException($"An earlier Azurite (process {id}) is still using {Path}. Stop it first.");
            await Task.Delay(100, cancellation);
        }
    }

    private static bool IsRunning(int id, long recordedTicks)
    {
        try
        {
            // Ids are used again, so the start time must fit too. A process that has ended but is not yet reaped has no memory.
            using var process = Process.GetProcessById(id);
            return Math.Abs(process.StartTime.ToUniversalTime().Ticks - recordedTicks) < 5 * TimeSpan.TicksPerSecond
                && process.WorkingSet64 > 0;
        }
        catch (Exception exception) when (exception is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return false;
        }
    }
}

/// <summary>A lock between processes. The system frees it when its holder ends, however that happens.</summary>
internal static class FileLock
{
    /// <returns>The lock, or null if another holder kept it for all of the <paramref name="timeout"/>.</returns>
    public static async Task<FileStream?> TakeAsync(string path, TimeSpan timeout, CancellationToken cancellation)
    {
        var pause = TimeSpan.FromMilliseconds(100);
        for (var waited = TimeSpan.Zero; waited <= timeout; waited += pause)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                await Task.Delay(pause, cancellation);
            }
        }

        return null;
    }
}
