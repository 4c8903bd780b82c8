using System.ComponentModel;
using HvacCloud.Formats.Json;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using NodaTime;

namespace HvacCloud.Service.Api.Routes;

/// <summary>The body of POST …/keys.</summary>
internal sealed record KeyBody(
    [property: Description("Any but admin: the one admin key is a setting.")] Role Role,
    [property: Description("Who or what holds the key, as the log of changes will say.")] string? Name = null);

/// <param name="Key">Shown this once.</param>
internal sealed record NewKey(string KeyId, string Key, Role Role, string? Name = null);

internal sealed record KeySummary(string KeyId, Role Role, Instant CreatedAt, string? Name = null);

/// <param name="Name">As the log of changes gives it.</param>
/// <param name="BuildingId">Absent for the admin key.</param>
internal sealed record Identity(Role Role, string Name, string? BuildingId = null);

/// <summary>A building's keys, and the log of what they changed.</summary>
internal static class KeyRoutes
{
    private const int LongestName = 100;

    private static readonly string[] BuildingRoles = [.. Enum.GetValues<Role>().SkipLast(1).Select(role => role.Name())];
    private static readonly string[] ReservedNames = [Actor.Admin.Name, Actor.Service.Name];

    public static async Task<IResult> PostAsync(Target target, HttpContext context, ApiKeys keys)
    {
        var body = await RequestBody.ReadObjectAsync(context.Request, "role", "name");
        var role = (Role)body.Required("role").AsChoice(BuildingRoles);
        var (stored, key) = await keys.IssueAsync(target.Ref, role, ReadName(body["name"]), CancellationToken.None);
        await target.RecordChangeAsync("create-key", null, Logged(stored));
        context.Response.Headers.CacheControl = "no-store";
        return TypedResults.Created($"{target.Address}/keys/{stored.KeyId}", new NewKey(stored.KeyId, key, role, stored.Name));
    }

    public static Task<Page<KeySummary>> ListAsync(
        Target target, [AsParameters] Paging paging, KeyStore keys, CancellationToken cancel) =>
        paging.TakeSortedAsync(
            keys.ListAsync(target.Ref, cancel).Select(key => new KeySummary(key.KeyId, key.Role, key.CreatedAt, key.Name)),
            key => key.KeyId);

    public static async Task<IResult> DeleteAsync(Target target, string keyId, KeyStore keys, CancellationToken cancel)
    {
        if (await keys.FindAsync(target.Ref, keyId, cancel) is not { } stored
            || !await keys.DeleteAsync(target.Ref, keyId, CancellationToken.None))
        {
            throw ApiException.NotFound("The building has no key with that keyId.");
        }

        await target.RecordChangeAsync("revoke-key", Logged(stored), null);
        return TypedResults.NoContent();
    }

    public static Identity WhoAmI(HttpContext context)
    {
        var caller = context.Features.GetRequiredFeature<Caller>();
        return new(caller.Role, caller.Actor.Name, caller.Building?.Ref.Id);
    }

    public static async Task<Page<Change>> ListChangesAsync(
        Target target, [AsParameters] TimeRange range, [AsParameters] Paging paging, ChangeLog changes, CancellationToken cancel)
    {
        var (from, to) = range.In(target.Building.Config.TimeZone);
        if (paging.Cursor?.All(letter => letter == '-' || char.IsAsciiHexDigit(letter)) == false)
            throw Paging.BadCursor();

        var page = await paging.TakeAsync(changes.ListAsync(target.Ref, from, to, paging.Cursor, cancel), item => item.Cursor);
        return new([.. page.Items.Select(item => item.Change)], page.Next);
    }

    private static object Logged(StoredKey key) => new { key.KeyId, key.Role, key.Name };

    private static string? ReadName(JsonItem? item) => item?.AsText().Trim() switch
    {
        null or "" => null,
        var name when name.Length > LongestName || name.Any(char.IsControl) =>
            throw item.Error($"name must be one line of at most {LongestName} characters."),
        var name when ReservedNames.Contains(name, StringComparer.OrdinalIgnoreCase) =>
            throw item.Error($"the name '{name}' has its own meaning in the log of changes. Choose another."),
        var name => name,
    };
}
