using Microsoft.AspNetCore.Builder;

namespace HvacCloud.Service.Api.Description;

/// <summary>Stands for building.json, whose schema is the one that editors are given.</summary>
internal sealed record BuildingFile;

/// <summary>The shape of a route's JSON body, for the description alone: routes read their bodies themselves.</summary>
internal sealed record Body(Type Shape, bool Required);

internal static class BodyConventions
{
    // Not Accepts, which would also refuse the JSON that `curl -d` sends under its default content type.
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool required = true) =>
        route.WithMetadata(new Body(typeof(T), required));
}
