using System.ComponentModel;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of PUT …/overrides/{zone}.</summary>
internal sealed record OverrideBody(Instant Until, double? FlowKgS = null, double? MinTempC = null, double? MaxTempC = null);

/// <summary>An operator's overrides. Setpoints are made from them at each request, so they act at once.</summary>
internal static class OverrideRoutes
{
    public static async Task<ZoneOverride> PutAsync(
        Target target, [AsParameters] ZoneAddress address, HttpRequest request, OverrideStore overrides, IClock clock)
    {
        var (zone, config, now) = (address.In(target), target.Building.Config, clock.GetCurrentInstant());
        var body = await RequestBody.ReadObjectAsync(request, "flowKgS", "minTempC", "maxTempC", "until");
        var until = Times.Parse(body.Required("until").AsText(), config.TimeZone, "until");
        var entry = new Override(
            zone, body["flowKgS"]?.AsNumber(), body["minTempC"]?.AsNumber(), body["maxTempC"]?.AsNumber(), until);
        entry.Validate(config.Model, now, body.Place);

        var (before, after) = await overrides.PutAsync(target.Building, entry, now, Validate, CancellationToken.None);
        await target.RecordChangeAsync("set-override", before, after);
        return after;

        void Validate(ZoneOverride merged) =>
            merged.ByEnd().Last().Validate(config.Model, now, $"{body.Place}, together with the zone's earlier override");
    }

    public static async Task<IResult> DeleteAsync(
        Target target, [AsParameters] ZoneAddress address, OverrideStore overrides, IClock clock)
    {
        var ended = await overrides.DeleteAsync(
            target.Building, address.In(target), clock.GetCurrentInstant(), CancellationToken.None);
        await target.RecordChangeAsync("end-override", ended, null);
        return TypedResults.NoContent();
    }

    public static Task<Page<ZoneOverride>> ListAsync(
        Target target, [AsParameters] Paging paging, OverrideStore overrides, IClock clock, CancellationToken cancel) =>
        paging.TakeSortedAsync(
            overrides.ListByZoneAsync(target.Building, clock.GetCurrentInstant(), cancel),
            entry => $"{target.Building.Zones.NumberOf(entry.Zone):D6}");
}

/// <summary>The zone that an override's address names.</summary>
internal sealed class ZoneAddress
{
    [FromRoute(Name = "zone"), Description("The zone's id, percent-encoded.")]
    public string? InPath { get; init; }

    [FromQuery(Name = "name"), Description("The zone's id, in place of the path's: for '..', and what a proxy would rewrite.")]
    public string? InQuery { get; init; }

    public string In(Target target) => target.ZoneNamed(InQuery ?? target.NameInPath("overrides") ?? InPath ?? "").Id;
}
