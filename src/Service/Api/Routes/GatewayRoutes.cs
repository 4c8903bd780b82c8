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
        SetpointSource source,
        LiveSlots live,
        IClock clock)
    {
        var (now, cancel) = (clock.GetCurrentInstant(), context.RequestAborted);
        var isPoll = peek is null or "false" && context.Features.GetRequiredFeature<Caller>().Role > Role.Viewer;
        var setpoints = await source.GetAsync(target.Building, now, followed: isPoll, cancel);
        if (isPoll)
            await live.RecordPollAsync(target.Ref, now, setpoints.Release, cancel);

        // A lease that some cache has kept is no lease.
        context.Response.Headers.CacheControl = "no-store";
        return setpoints;
    }
}
