using HvacCloud.Formats.Text;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Model;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace HvacCloud.Service.Api;

/// <summary>The building that a route's {id} names. A route that takes one answers 404 where there is none.</summary>
internal sealed record Target(StoredBuilding Building, HttpContext Context)
{
    public BuildingRef Ref => Building.Ref;

    public string Address => $"{HvacApi.Prefix}/buildings/{Ref.Id}";

    public Zone ZoneNamed(string name) => Building.Config.Model.Zones.FirstOrDefault(zone => zone.Id == name)
        ?? throw ApiException.NotFound($"The building has no zone {Spelling.Quote(name)}.");

    /// <summary>
    /// What follows a collection in the address as it was sent. The server decodes all of a path but "%2F", so the names "a/b"
    /// and "a%2Fb" differ only there.
    /// </summary>
    public string? NameInPath(string collection)
    {
        var (path, prefix) = (Context.Features.Get<IHttpRequestFeature>()?.RawTarget?.Split('?')[0], $"{Address}/{collection}/");
        return path?.IndexOf(prefix, StringComparison.OrdinalIgnoreCase) is >= 0 and var start
            ? Uri.UnescapeDataString(path[(start + prefix.Length)..])
            : null;
    }

    /// <summary>Puts a change that the route has made in the <see cref="ChangeLog"/>, under the caller's key.</summary>
    public Task RecordChangeAsync(string action, object? before, object? after) =>
        Context.RequestServices.GetRequiredService<ChangeLog>()
            .RecordAsync(Ref, Context.Features.GetRequiredFeature<Caller>().Actor, action, before, after);

    public static async ValueTask<Target?> BindAsync(HttpContext context)
    {
        // A building's key has been checked against this id, and its building was read to do so.
        var id = (string)context.GetRouteValue("id")!;
        var building = context.Features.GetRequiredFeature<Caller>().Building
            ?? await context.RequestServices.GetRequiredService<BuildingStore>().FindAsync(id, context.RequestAborted);
        return new(building ?? throw ApiException.NoBuilding(id), context);
    }
}
