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

/// <summary>Lets a request reach its route only with a key that may call it, before any of its body is read.</summary>
internal sealed class AccessMiddleware(RequestDelegate next, ApiKeys keys)
{
    public async Task InvokeAsync(HttpContext context)
    {
        if (Access.To(context.GetEndpoint()).Role is { } needed)
        {
            var caller = await IdentifyAsync(context.Request);
            if (caller.Building is { } own && context.GetRouteValue("id") is string id && id != own.Ref.Id)
                throw new ApiException(StatusCodes.Status403Forbidden, $"This key is for the building '{own.Ref.Id}' only.");
            if (caller.Role < needed)
                throw new ApiException(
                    StatusCodes.Status403Forbidden, $"This needs the role {needed.Name()}, not {caller.Role.Name()}.");

            context.Features.Set(caller);
            context.Response.Headers.CacheControl = "private, no-cache";
        }

        await next(context);
    }

    private async Task<Caller> IdentifyAsync(HttpRequest request)
    {
        const string Scheme = "Bearer ";
        var header = request.Headers.Authorization.ToString();
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            throw new ApiException(StatusCodes.Status401Unauthorized, "Send a key in the header 'Authorization: Bearer KEY'.");

        return await keys.IdentifyAsync(header[Scheme.Length..].Trim(), request.HttpContext.RequestAborted)
            ?? throw new ApiException(StatusCodes.Status401Unauthorized, "The key is wrong, or has been revoked.");
    }
}
