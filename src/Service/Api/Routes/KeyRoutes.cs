using System.ComponentModel;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of POST …/keys.</summary>
internal sealed record KeyBody([property: Description("Any but admin: the one admin key is a setting.")] Role Role);

/// <param name="Key">Shown this once.</param>
internal sealed record NewKey(string KeyId, string Key, Role Role);

internal sealed record KeySummary(string KeyId, Role Role, Instant CreatedAt);

/// <param name="BuildingId">Absent for the admin key.</param>
internal sealed record Identity(Role Role, string? BuildingId = null);

/// <summary>A building's keys.</summary>
internal static class KeyRoutes
{
    private static readonly string[] BuildingRoles = [.. Enum.GetValues<Role>().SkipLast(1).Select(role => role.Name())];

    public static async Task<IResult> PostAsync(Target target, HttpContext context, ApiKeys keys)
    {
        var body = await RequestBody.ReadObjectAsync(context.Request, "role");
        var role = (Role)body.Required("role").AsChoice(BuildingRoles);
        var (stored, key) = await keys.IssueAsync(target.Ref, role, context.RequestAborted);
        context.Response.Headers.CacheControl = "no-store";
        return TypedResults.Created($"{target.Address}/keys/{stored.KeyId}", new NewKey(stored.KeyId, key, stored.Role));
    }

    public static Task<Page<KeySummary>> ListAsync(
        Target target, [AsParameters] Paging paging, KeyStore keys, CancellationToken cancel) =>
        paging.TakeSortedAsync(
            keys.ListAsync(target.Ref, cancel).Select(key => new KeySummary(key.KeyId, key.Role, key.CreatedAt)),
            key => key.KeyId);

    public static async Task<IResult> DeleteAsync(Target target, string keyId, KeyStore keys, CancellationToken cancel) =>
        await keys.DeleteAsync(target.Ref, keyId, cancel)
            ? TypedResults.NoContent()
            : throw ApiException.NotFound("The building has no key with that keyId.");

    public static Identity WhoAmI(HttpContext context)
    {
        var caller = context.Features.GetRequiredFeature<Caller>();
        return new(caller.Role, caller.Building?.Ref.Id);
    }
}
