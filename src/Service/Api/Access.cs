using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace HvacCloud.Service.Api;

/// <summary>Who may call a route.</summary>
/// <param name="Role">The least role; null where no key is needed.</param>
internal sealed record Access(Role? Role)
{
    /// <summary>A route under /api that does not say is the admin's alone, so that a new one cannot be left open.</summary>
    public static Access To(Endpoint? endpoint) =>
        endpoint?.Metadata.GetMetadata<Access>()
        ?? new(endpoint is RouteEndpoint route && IsApi(route.RoutePattern.RawText) ? Storage.Role.Admin : null);

    private static bool IsApi(string? pattern) =>
        new PathString("/" + pattern?.TrimStart('/')).StartsWithSegments(HvacApi.Prefix, StringComparison.OrdinalIgnoreCase);
}

internal static class AccessConventions
{
    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    public static RouteHandlerBuilder Needs(this RouteHandlerBuilder route, Role role, string summary) =>
        route.WithMetadata(new Access(role)).WithSummary(summary);

    public static TBuilder Open<TBuilder>(this TBuilder route, string summary)
        where TBuilder : IEndpointConventionBuilder => route.WithMetadata(new Access(Role: null)).WithSummary(summary);
}
