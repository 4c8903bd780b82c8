using HvacCloud.Gateway.Readings;
using HvacCloud.Gateway.Writing;

namespace HvacCloud.Gateway;

/// <summary>What a gateway keeps between runs. One gateway at a time has it.</summary>
internal sealed class DataFolder : IDisposable
{
    private readonly FileStream inUse;

    /// <exception cref="IOException">It cannot be written, or another gateway has it.</exception>
    public DataFolder(string path, string building, long mostSpoolBytes)
    {
        try
        {
            Directory.CreateDirectory(path);
            inUse = new(Path.Combine(path, "name"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"{path} cannot be the data folder. Is another gateway using it? {exception.Message}", exception);
        }

        Name = ReadName(inUse);
        Held = new(Path.Combine(path, "held"));
        Waiting = new(Path.Combine(path, "readings", building), mostSpoolBytes);
        Refused = new(Path.Combine(path, "refused", building), mostSpoolBytes / 16);
    }

    /// <summary>Tells this gateway from a building's others, the same at each start.</summary>
    public string Name { get; }

    public HeldPoints Held { get; }

    public Spool Waiting { get; }

    public Spool Refused { get; }

    public void Dispose()
    {
        Waiting.Dispose();
        Refused.Dispose();
        inUse.Dispose();
    }

    private static string ReadName(FileStream file)
    {
        using var reader = new StreamReader(file, leaveOpen: true);
        if (Guid.TryParse(reader.ReadToEnd(), out var name))
            return $"{name:N}";

        file.SetLength(0);
        using var writer = new StreamWriter(file, leaveOpen: true);
        writer.Write(name = Guid.NewGuid());
        return $"{name:N}";
    }
}
