using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Writing;

/// <summary>A place where we may have left a value.</summary>
internal sealed record Hold(PointAddress Address, int Priority);

/// <summary>
/// A file for each point that we hold, made before the first write and deleted after the point is relinquished. So a start
/// after a crash finds them all, even if the map or the priority has changed since.
/// </summary>
internal sealed class HeldPoints
{
    private const string Extension = ".v1.json";

    private readonly string folder;

    public HeldPoints(string folder)
    {
        this.folder = folder;
        LeftOver = Directory.CreateDirectory(folder).GetFiles("*" + Extension).Select(Read).OfType<Hold>().ToHashSet();
    }

    /// <summary>What an earlier run did not relinquish.</summary>
    public IReadOnlySet<Hold> LeftOver { get; }

    /// <exception cref="PointException">It cannot be noted, and so must not be written.</exception>
    public void Add(Hold hold) => Change(() =>
    {
        using var file = File.Create(PathOf(hold));
        JsonSerializer.Serialize(file, new Stored($"{hold.Address}", hold.Priority), JsonSerializerOptions.Web);
        file.Flush(flushToDisk: true);
    });

    public void Remove(Hold hold) => Change(() => File.Delete(PathOf(hold)));

    private static void Change(Action change)
    {
        try
        {
            change();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new PointException($"the list of held points cannot be changed: {exception.Message.TrimEnd('.')}");
        }
    }

    private static Hold? Read(FileInfo file)
    {
        try
        {
            return JsonSerializer.Deserialize<Stored>(File.ReadAllText(file.FullName), JsonSerializerOptions.Web)
                is { Point: { } point } stored
                && stored.Priority is >= GatewaySettings.MostUrgentPriority and <= GatewaySettings.LeastUrgentPriority
                ? new(PointAddress.Parse(point), stored.Priority)
                : null;
        }
        catch (Exception exception) when (exception is JsonException or FormatException)
        {
            // The crash came while it was being noted, and so before the write.
            return null;
        }
    }

    private string PathOf(Hold hold) => Path.Combine(
        folder,
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{hold.Priority} {hold.Address}")), 0, 12) + Extension);

    private sealed record Stored(string? Point, int Priority);
}
