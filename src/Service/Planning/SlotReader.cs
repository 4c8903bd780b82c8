using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Weather;
using NodaTime;

namespace HvacCloud.Service.Planning;

/// <summary>Gathers from the stores all that one slot's plan depends on.</summary>
internal sealed class SlotReader(
    BuildingStore buildings,
    WindowReader rows,
    CarryoverStore carryovers,
    ModelStore models,
    OverrideStore overrides,
    EventStore events,
    WeatherFeed weather,
    TimeProvider time) : IDisposable
{
    /// <summary>A whole fleet's queries at once would finish no sooner, and each would wait long enough to time out.</summary>
    private readonly SemaphoreSlim readers = new(8);

    /// <returns>Null if the building has been deleted.</returns>
    public async Task<SlotRequest?> ReadAsync(PlanOrder order, CancellationToken cancellation)
    {
        if (await buildings.FindAsync(order.Building, cancellation) is not { } building)
            return null;

        await RefreshWeatherAsync(building, order.Deadline, cancellation);
        await readers.WaitAsync(cancellation);
        try
        {
            return await ReadAsync(building, order.SlotStart, cancellation);
        }
        finally
        {
            readers.Release();
        }
    }

    public void Dispose() => readers.Dispose();

    private async Task<SlotRequest> ReadAsync(StoredBuilding building, Instant slot, CancellationToken cancellation)
    {
        var previous = await carryovers.FindBeforeAsync(building.Ref, slot, cancellation);
        var learned = await models.FindAsync(building.Ref, cancellation);

        // Those that are over count too: the estimates are rebuilt from the past, and the way back from an event is priced.
        var allEvents = await events.ListAsync(building.Ref, cancellation).ToListAsync(cancellation);
        var window = RowWindow.For(building.Config, learned, slot, previous, hasEvents: allEvents.Count > 0);
        var tables = await rows.ReadAsync(building, window, cancellation) with { Events = allEvents, Learned = learned };
        return new SlotRequest(BuildingData.Index(building.Config, tables), slot)
        {
            Previous = previous,
            Overrides = await overrides.ListAsync(building, slot, cancellation),
        };
    }

    /// <summary>A slow feed gets a quarter of the time that is left. After that, the last good forecast serves.</summary>
    private async Task RefreshWeatherAsync(StoredBuilding building, Deadline deadline, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(Deadline.Until(deadline.Cutoff, time) / 4);
        try
        {
            await weather.RefreshAsync(building, timeout.Token);
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
