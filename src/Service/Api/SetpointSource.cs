using System.Collections.Concurrent;
using Azure;
using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Api;

/// <summary>Makes a building's setpoints from what is stored now, so that every change acts at once.</summary>
internal sealed class SetpointSource(
    StorageAccount account, PlanStore plans, OverrideStore overrides, EventStore events, ActivityStore activity,
    WindowReader rows)
{
    private const string Partition = "served";
    private const string Key = "ahus";

    private static readonly Duration Day = Duration.FromDays(1);

    /// <summary>The limits may need a day's rows of every zone, so each building's are kept until a source changes.</summary>
    private readonly ConcurrentDictionary<string, (Sources Sources, Task<LimitsInForce> Limits)> kept = new();

    /// <param name="followed">Whether a gateway will write them, so that the next ones must go on from these.</param>
    public async Task<Setpoints> GetAsync(StoredBuilding building, Instant now, bool followed, CancellationToken cancel)
    {
        var table = new EntityTable(account, building.Ref);
        var (inForce, wishes) = (LimitsAsync(building, now, cancel), overrides.ListAsync(building, now, cancel));
        var memory = table.FindAsync(Partition, Key, cancel);
        await Task.WhenAll(inForce, wishes, memory);

        var (limits, served) = (await inForce, await memory is { } entity ? JsonEntity.Read<Served>(entity) : Served.Nothing);
        var setpoints = await MakeAsync(building, limits, await wishes, served, now, cancel);
        var next = followed ? served.Then(setpoints, limits) : served;
        if (next.Slot != served.Slot || !next.Ahus.SequenceEqual(served.Ahus))
            await table.ChangeAsync<Served>(Partition, Key, _ => next, cancel);
        return setpoints;
    }

    // Newest first, so that an older plan is read only where the newer ones give nothing.
    private async Task<Setpoints> MakeAsync(
        StoredBuilding building, LimitsInForce limits, IReadOnlyList<Override> wishes, Served served, Instant now,
        CancellationToken cancel)
    {
        foreach (var slot in SetpointMaker.CandidateSlots(building.Config, now))
        {
            if (await plans.FindAsync(building.Ref, slot, cancel) is { } plan
                && SetpointMaker.Make(limits, [plan], wishes, now, served) is { Zones: not null } setpoints)
            {
                return setpoints;
            }
        }

        return SetpointMaker.Make(limits, [], wishes, now);
    }

    private async Task<LimitsInForce> LimitsAsync(StoredBuilding building, Instant now, CancellationToken cancel)
    {
        var (slot, known) = (ServiceSlots.Of(now), await activity.ReadAsync(building.Ref, cancel));
        var allEvents = await events.ListAsync(building.Ref, cancel).ToListAsync(cancel);
        var sources = new Sources(building.ETag, known.ForecastVersion, slot, Widening.At(allEvents, slot + ServiceSlots.Step));
        var last = kept.GetValueOrDefault(building.Ref.Id);
        if (last.Sources != sources || last.Limits is { IsCompleted: true, IsCompletedSuccessfully: false })
            kept[building.Ref.Id] = last = (sources, ReadLimitsAsync(building, allEvents, slot));
        return await last.Limits.WaitAsync(cancel);
    }

    // A poll that gives up does not cancel this, or a slow read would never end.
    private async Task<LimitsInForce> ReadLimitsAsync(StoredBuilding building, List<DemandResponseEvent> allEvents, Instant slot)
    {
        var site = building.Config.Model.Ahus.Any(ahu => ahu.MinMixedAirC is not null)
            ? await rows.ReadForecastsAsync(building, SiteTable.Schema, slot - Day * 2, slot + Day, CancellationToken.None)
            : [];
        var bands = await rows.ReadBandsAsync(building, slot, CancellationToken.None);
        var tables = new BuildingTables(site, bands, [], []) { Events = allEvents };
        return LimitsInForce.Of(BuildingData.Index(building.Config, tables), slot);
    }

    private sealed record Sources(ETag Building, long ForecastVersion, Instant Slot, Widening Widening);
}
