using HvacCloud.Control.Gateway;
using HvacCloud.Formats;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of PUT …/overrides/{zone}.</summary>
internal sealed record OverrideWanted(Instant Until, double? FlowKgS = null, double? MinTempC = null, double? MaxTempC = null);

/// <summary>An operator's overrides. Setpoints are made from them at each request, so they act at once.</summary>
internal static class OverrideRoutes
{
    public static async Task<Override> PutAsync(
        Target target, [AsParameters] ZoneAddress address, HttpRequest request, OverrideStore overrides, IClock clock)
    {
        var (zone, config) = (address.In(target), target.Building.Config);
        var body = await RequestBody.ReadObjectAsync(request, "flowKgS", "minTempC", "maxTempC", "until");
        var until = Times.Parse(body.Required("until").AsText(), config.TimeZone, "until");
        var entry = new Override(
            zone, body["flowKgS"]?.AsNumber(), body["minTempC"]?.AsNumber(), body["maxTempC"]?.AsNumber(), until);
        entry.Validate(config.Model, clock.GetCurrentInstant(), body.Place);

        await overrides.PutAsync(target.Building, entry, request.HttpContext.RequestAborted);
        return entry;
    }

    public static async Task<IResult> DeleteAsync(
        Target target, [AsParameters] ZoneAddress address, OverrideStore overrides, CancellationToken cancel)
    {
        await overrides.DeleteAsync(target.Building, address.In(target), cancel);
        return TypedResults.NoContent();
    }

    public static async Task<Page<Override>> ListAsync(
        Target target, [AsParameters] Paging paging, OverrideStore overrides, IClock clock, CancellationToken cancel)
    {
        var lasting = await overrides.ListAsync(target.Building, clock.GetCurrentInstant(), cancel);
        return await paging.TakeSortedAsync(
            lasting.ToAsyncEnumerable(), entry => $"{target.Building.Zones.NumberOf(entry.Zone):D6}");
    }
}
