using HvacCloud.Control.Savings;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

internal sealed record ServiceHealth(string Status);

internal sealed record ListedBuilding(
    string Id,
    int ZoneCount,
    ControlMode Mode,
    string Controller,
    BuildingStatus Status,
    PlanSummary? LatestPlan = null,
    SavingsSummary? Savings = null);

/// <summary>How the service, the fleet and one building are doing.</summary>
internal static class StatusRoutes
{
    public static async Task<ServiceHealth> HealthAsync(StorageAccount account, CancellationToken cancel)
    {
        await account.CheckAsync(cancel);
        return new("ok");
    }

    public static async Task<BuildingStatus> GetAsync(
        Target target, ActivityStore activity, CarryoverStore carryovers, ModelStore models, IClock clock,
        CancellationToken cancel)
    {
        var known = await activity.ReadAsync(target.Ref, cancel);

        // The list makes do with the first few faults. One building's status has them all.
        if (known.Plans is { Faults.Count: > 0 } few && await carryovers.FindAsync(target.Ref, few.Slot, cancel) is { } all)
            known = known with { Plans = few with { Faults = all.Health.Faults } };
        var model = await models.FindAsync(target.Ref, cancel);
        return known.StatusOf(target.Building.Summary, clock.GetCurrentInstant()) with
        {
            Savings = known.Savings,
            Model = model is null ? null : ModelStatus.Of(model, target.Building.Config.Model),
        };
    }

    /// <summary>Two listings, however many buildings there are: no building's own blobs or rows are read.</summary>
    public static async Task<Page<ListedBuilding>> ListAsync(
        [AsParameters] Paging paging, HttpContext context, BuildingStore buildings, ActivityStore activity, IClock clock)
    {
        var (now, cancel) = (clock.GetCurrentInstant(), context.RequestAborted);
        if (context.Features.GetRequiredFeature<Caller>().Building is { } own)
            return new([Listed(own.Summary, await activity.ReadAsync(own.Ref, cancel), now)]);

        var fleet = await activity.ReadAllAsync(cancel);
        var listed = buildings.ListAsync(cancel)
            .OrderBy(building => building.Ref.Id, StringComparer.Ordinal)
            .Select(building => Listed(building, fleet.GetValueOrDefault(building.Ref) ?? new(), now));
        return await paging.TakeSortedAsync(listed, building => building.Id);
    }

    private static ListedBuilding Listed(BuildingSummary building, BuildingActivity activity, Instant now) => new(
        building.Ref.Id,
        building.Zones,
        building.Mode,
        building.Control.Controller,
        activity.StatusOf(building, now),
        activity.LastPlan,
        activity.Savings);
}
