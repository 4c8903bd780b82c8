using System.Text.Json;
using HvacCloud.Control.Planning;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>What each slot hands to the next.</summary>
internal sealed class CarryoverStore(StorageAccount account)
{
    /// <summary>A carryover older than this says nothing that the rows do not.</summary>
    public static Duration Life { get; } = Duration.FromDays(2);

    private readonly SlotBlobs<Carryover> blobs = new(account, "carryover");

    public Task CreateAsync(BuildingRef building, Carryover carryover, CancellationToken cancel) =>
        blobs.CreateAsync(building, carryover.Slot, carryover, cancel);

    public Task ReplaceAsync(BuildingRef building, Carryover carryover, CancellationToken cancel) =>
        blobs.ReplaceAsync(building, carryover.Slot, carryover, _ => true, cancel);

    public async Task<Carryover?> FindAsync(BuildingRef building, Instant slot, CancellationToken cancel)
    {
        try
        {
            return await blobs.FindAsync(building, slot, cancel) is { Version: Carryover.CurrentVersion } found ? found : null;
        }
        catch (JsonException)
        {
            // Another release's, in another shape. Doing without it costs one cold start.
            return null;
        }
    }

    /// <summary>That of the latest slot before this one: one request, unless the slot just before was missed.</summary>
    public async Task<Carryover?> FindBeforeAsync(BuildingRef building, Instant slot, CancellationToken cancel)
    {
        var previous = slot - ServiceSlots.Step;
        if (await FindAsync(building, previous, cancel) is { } found)
            return found;

        var earlier = await blobs.ListAsync(building, slot - Life, previous - ServiceSlots.Step, cancel).ToListAsync(cancel);
        return earlier.Count > 0 ? await FindAsync(building, earlier[^1].Slot, cancel) : null;
    }
}
