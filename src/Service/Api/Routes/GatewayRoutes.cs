using System.ComponentModel;
using HvacCloud.Control.Gateway;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>What a building's gateway polls.</summary>
internal static class GatewayRoutes
{
    public static async Task<Setpoints> GetSetpointsAsync(
        Target target,
        [Description("Set it to look without counting as the gateway's poll. A viewer's request never counts.")] string? peek,
        HttpContext context,
        PlanStore plans,
        OverrideStore overrides,
        LiveSlots live,
        IClock clock)
    {
        var (now, cancel) = (clock.GetCurrentInstant(), context.RequestAborted);
        var lasting = await overrides.ListAsync(target.Building, now, cancel);
        var setpoints = await MakeAsync(target.Building, plans, lasting, now, cancel);
        if (peek is null or "false" && context.Features.GetRequiredFeature<Caller>().Role > Role.Viewer)
            await live.RecordPollAsync(target.Ref, now, setpoints.Release, cancel);

        // A lease that some cache has kept is no lease.
        context.Response.Headers.CacheControl = "no-store";
        return setpoints;
    }

    // Newest first, so that an older plan is read only where the newer ones give nothing.
    private static async Task<Setpoints> MakeAsync(
        StoredBuilding building, PlanStore plans, IReadOnlyList<Override> lasting, Instant now, CancellationToken cancel)
    {
        foreach (var slot in SetpointMaker.CandidateSlots(building.Config, now))
        {
            if (await plans.FindAsync(building.Ref, slot, cancel) is { } plan
                && SetpointMaker.Make(building.Config, [plan], lasting, now) is { Zones: not null } setpoints)
            {
                return setpoints;
            }
        }

        return SetpointMaker.Make(building.Config, [], lasting, now);
    }
}
