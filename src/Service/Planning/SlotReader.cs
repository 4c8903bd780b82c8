using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Weather;

namespace HvacCloud.Service.Planning;

/// <summary>Gathers from the stores all that one slot's plan depends on.</summary>
internal sealed class SlotReader(
    BuildingStore buildings, WindowReader rows, CarryoverStore carryovers, OverrideStore overrides, WeatherFeed weather)
{
    /// <returns>Null if the building has been deleted.</returns>
    public async Task<SlotRequest?> ReadAsync(PlanOrder order, CancellationToken cancellation)
    {
        if (await buildings.FindAsync(order.Building, cancellation) is not { } building)
            return null;

        await RefreshWeatherAsync(building, order.Deadline, cancellation);
        var previous = await carryovers.FindBeforeAsync(building.Ref, order.SlotStart, cancellation);
        var tables = await rows.ReadAsync(building, RowWindow.For(building.Config, order.SlotStart, previous), cancellation);
        return new SlotRequest(BuildingData.Index(building.Config, tables), order.SlotStart)
        {
            Previous = previous,
            Overrides = await overrides.ListAsync(building, order.SlotStart, cancellation),
        };
    }

    /// <summary>A slow feed gets a quarter of the time that is left. After that, the last good forecast serves.</summary>
    private async Task RefreshWeatherAsync(StoredBuilding building, Deadline deadline, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Deadline.Until(deadline.Cutoff) / 4);
        try
        {
            await weather.RefreshAsync(building, patience.Token);
        }
        catch (OperationCanceledException) when (patience.IsCancellationRequested)
        {
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
