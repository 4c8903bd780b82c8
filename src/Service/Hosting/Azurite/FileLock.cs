namespace HvacCloud.Service.Hosting.Azurite;

/// <summary>A lock between processes. The system frees it when its holder ends, however that happens.</summary>
internal static class FileLock
{
    /// <returns>The lock, or null if another holder kept it for all of the <paramref name="patience"/>.</returns>
    public static async Task<FileStream?> TakeAsync(string path, TimeSpan patience, CancellationToken cancellation)
    {
        var pause = TimeSpan.FromMilliseconds(100);
        for (var waited = TimeSpan.Zero; waited <= patience; waited += pause)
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
