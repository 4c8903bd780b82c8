using System.Runtime.InteropServices;
using System.Text.Json;
using Azure;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>Each building's building.json. A building exists exactly while its blob does.</summary>
internal sealed class BuildingStore(StorageAccount account, IClock clock)
{
    private readonly JsonBlobs blobs = new(account.Blobs, StorageNames.Buildings);

    public async Task<StoredBuilding?> FindAsync(string id, CancellationToken cancel)
    {
        if (!BuildingJson.IsValidId(id))
            return null;
        if (await blobs.FindAsync<Document>(BlobOf(id), cancel) is not ({ } stored, var tag))
            return null;

        using var json = new MemoryStream(JsonMarshal.GetRawUtf8Value(stored.Building).ToArray());
        var config = BuildingJson.ReadStored(json, $"the stored building {id}");
        var (zones, ahus) = Number(config, stored.ZoneNumbers, stored.AhuNumbers);
        return new(new(id, stored.Generation), stored.CreatedAt, config, zones, ahus, tag);
    }

    /// <summary>Null also where the building has been deleted and made again since.</summary>
    public async Task<StoredBuilding?> FindAsync(BuildingRef building, CancellationToken cancel) =>
        await FindAsync(building.Id, cancel) is { } found && found.Ref == building ? found : null;

    /// <summary>Every building, in a fixed order, at one request for each 5,000.</summary>
    public IAsyncEnumerable<BuildingSummary> ListAsync(CancellationToken cancel) =>
        blobs.ListAsync("", cancel).Select(JsonBlobs.SummaryOf<BuildingSummary>);

    /// <summary>Makes or replaces a building.</summary>
    public async Task<StoredBuilding> PutAsync(BuildingConfig config, CancellationToken cancel) =>
        (await ChangeAsync(config.Id, _ => config, cancel)).After;

    /// <summary>Makes or replaces a building, with no change of another writer's lost.</summary>
    /// <param name="change">
    /// From what is stored, if anything. It is called again after a lost race, and may throw to refuse.
    /// </param>
    public async Task<(StoredBuilding? Before, StoredBuilding After)> ChangeAsync(
        string id, Func<StoredBuilding?, BuildingConfig> change, CancellationToken cancel)
    {
        for (var tries = 1; ; tries++)
        {
            var before = await FindAsync(id, cancel);
            var after = NextVersion(before, change(before));
            if (await TryWriteAsync(after, before?.ETag, cancel) is { } tag)
                return (before, after with { ETag = tag });
            await Contention.BackOffAsync(tries, cancel);
        }
    }

    /// <summary>Ends a building's life. <see cref="Purger"/> then removes what it owned.</summary>
    /// <param name="check">Sees the version that is to go, and may throw to refuse.</param>
    /// <returns>Null where there was no such building.</returns>
    public async Task<BuildingRef?> DeleteAsync(string id, Action<StoredBuilding> check, CancellationToken cancel)
    {
        for (var tries = 1; await FindAsync(id, cancel) is { } stored; tries++)
        {
            check(stored);
            if (await blobs.TryDeleteAsync(BlobOf(id), stored.ETag, cancel))
                return stored.Ref;
            await Contention.BackOffAsync(tries, cancel);
        }

        return null;
    }

    private static string BlobOf(string id) => $"{id}.json";

    private static (KeyNumbers Zones, KeyNumbers Ahus) Number(
        BuildingConfig config, IReadOnlyList<string> zones, IReadOnlyList<string> ahus) =>
        (new(zones, config.Model.Zones.Select(zone => zone.Id)), new(ahus, config.Model.Ahus.Select(ahu => ahu.Id)));

    private StoredBuilding NextVersion(StoredBuilding? before, BuildingConfig config)
    {
        var (zones, ahus) = Number(config, before?.Zones.Names ?? [], before?.Ahus.Names ?? []);
        var identity = before?.Ref ?? new(config.Id, Guid.NewGuid().ToString("N"));
        return new(identity, before?.CreatedAt ?? clock.GetCurrentInstant(), config, zones, ahus, default);
    }

    private Task<ETag?> TryWriteAsync(StoredBuilding building, ETag? replaces, CancellationToken cancel)
    {
        var json = JsonElement.Parse(BuildingJson.Write(building.Config));
        var document = new Document(building.Ref.Generation, building.CreatedAt, building.Zones.Names, building.Ahus.Names, json);
        return blobs.TryWriteAsync(BlobOf(building.Ref.Id), document, replaces, building.Summary, cancel);
    }

    private sealed record Document(
        string Generation,
        Instant CreatedAt,
        IReadOnlyList<string> ZoneNumbers,
        IReadOnlyList<string> AhuNumbers,
        JsonElement Building);
}
