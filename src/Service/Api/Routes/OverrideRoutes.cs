using System.ComponentModel;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats;
using HvacCloud.Formats.Text;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of PUT …/overrides/{zone}.</summary>
internal sealed record OverrideWanted(Instant Until, double? FlowKgS = null, double? MinTempC = null, double? MaxTempC = null);

/// <summary>The zone that a request names.</summary>
internal sealed record ZoneAddress(
    HttpContext Context,
    [FromRoute(Name = "zone"), Description("The zone's id, percent-encoded.")] string? InPath,
    [FromQuery(Name = "name"), Description("The zone's id, in place of the path's: for '..', and what a proxy would rewrite.")]
    string? InQuery)
{
    private const string Marker = "/overrides/";

    public string In(Target target)
    {
        var name = InQuery ?? AsSent() ?? InPath ?? "";
        return target.Building.Config.Model.Zones.Any(zone => zone.Id == name)
            ? name
            : throw ApiException.NotFound($"The building has no zone {Spelling.Quote(name)}.");
    }

    // The server decodes all of a path but "%2F", so that the zones "a/b" and "a%2Fb" differ only in the address as it was sent.
    private string? AsSent()
    {
        var path = Context.Features.Get<IHttpRequestFeature>()?.RawTarget?.Split('?')[0] ?? "";
        var buildings = path.IndexOf("/buildings/", StringComparison.OrdinalIgnoreCase) + "/buildings/".Length;
        var marker = path.IndexOf(Marker, Math.Min(buildings, path.Length), StringComparison.OrdinalIgnoreCase);
        return marker < 0 ? null : Uri.UnescapeDataString(path[(marker + Marker.Length)..]);
    }
}

/// <summary>An operator's overrides. Setpoints are made from them at each request, so they act at once.</summary>
internal static class OverrideRoutes
{
    public static async Task<Override> PutAsync(
        Target target, [AsParameters] ZoneAddress address, HttpRequest request, OverrideStore overrides, IClock clock)
    {
        var (zone, config) = (address.In(target), target.Building.Config);
        var body = await RequestBody.ReadObjectAsync(request, "flowKgS", "minTempC", "maxTempC", "until");
        var until = Times.Parse(body.Required("until").AsText(), config.TimeZone, "until");
        var entry = new Override(zone, body["flowKgS"]?.AsNumber(), body["minTempC"]?.AsNumber(), body["maxTempC"]?.AsNumber(), until);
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
        return await paging.TakeSortedAsync(lasting.ToAsyncEnumerable(), entry => $"{target.Building.Zones.NumberOf(entry.Zone):D6}");
    }
}
