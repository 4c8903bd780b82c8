using Azure.Storage.Blobs.Models;
using HvacCloud.Control.Data;
using NodaTime;
using NodaTime.Text;

namespace HvacCloud.Service.Storage;

/// <summary>The one grid on which the service plans and stores, since its timer fires each half hour.</summary>
internal static class ServiceSlots
{
    public static Duration Step { get; } = Duration.FromMinutes(30);

    public static Instant Of(Instant time) => Slots.Of(time, Step);
}

/// <summary>One kind of document, of which a building has at most one for each slot.</summary>
internal sealed class SlotBlobs<T>(StorageAccount account, string kind, Func<T, object>? summarise = null)
    where T : class
{
    private static readonly InstantPattern SlotName = InstantPattern.CreateWithInvariantCulture("uuuuMMdd'T'HHmm'Z.json'");

    private readonly JsonBlobs blobs = new(account.Blobs, StorageNames.Slots);

    /// <returns>The value that is stored: this one, or that of a writer who came first.</returns>
    public async Task<T> CreateAsync(BuildingRef building, Instant slot, T value, CancellationToken cancel) =>
        await blobs.TryWriteAsync(NameOf(building, slot), value, null, summarise?.Invoke(value), cancel) is null
            ? await FindAsync(building, slot, cancel) ?? value
            : value;

    /// <returns>False where the slot has a value that may not be replaced.</returns>
    public async Task<bool> ReplaceAsync(
        BuildingRef building, Instant slot, T value, Func<T, bool> isReplaceable, CancellationToken cancel)
    {
        var name = NameOf(building, slot);
        for (var tries = 1; ; tries++)
        {
            var stored = await blobs.FindAsync<T>(name, cancel);
            if (stored is not null && !isReplaceable(stored.Value))
                return false;
            if (await blobs.TryWriteAsync(name, value, stored?.ETag, summarise?.Invoke(value), cancel) is not null)
                return true;
            await Contention.BackOffAsync(tries, cancel);
        }
    }

    public async Task<T?> FindAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        (await blobs.FindAsync<T>(NameOf(building, slot), cancel))?.Value;

    public Task<bool> ExistsAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        blobs.ExistsAsync(NameOf(building, slot), cancel);

    public Task DeleteAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        blobs.TryDeleteAsync(NameOf(building, slot), null, cancel);

    /// <summary>The slots from one time to another, both included, that have a document: earliest first.</summary>
    public IAsyncEnumerable<(Instant Slot, BlobItem Blob)> ListAsync(
        BuildingRef building, Instant? from, Instant? to, CancellationToken cancel)
    {
        var folder = FolderOf(building);
        var (first, last) = (from ?? Instant.MinValue, to ?? Instant.MaxValue);

        // Storage lists by prefix only, and every name in the range begins as both of its ends do.
        var firstName = SlotName.Format(first);
        var shared = firstName[..firstName.AsSpan().CommonPrefixLength(SlotName.Format(last))];
        return blobs.ListAsync(folder + shared, cancel)
            .Select(blob => (Slot: SlotName.Parse(blob.Name[folder.Length..]).Value, Blob: blob))
            .SkipWhile(item => item.Slot < first)
            .TakeWhile(item => item.Slot <= last);
    }

    private string FolderOf(BuildingRef building) => $"{StorageNames.SlotsOf(building)}{kind}/";

    private string NameOf(BuildingRef building, Instant slot) => FolderOf(building) + SlotName.Format(slot);
}
