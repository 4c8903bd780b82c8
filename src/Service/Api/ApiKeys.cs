using System.Security.Cryptography;
using System.Text;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Api;

/// <summary>Who sent a request.</summary>
/// <param name="Building">The one building that the key may see; null for the admin key.</param>
internal sealed record Caller(Role Role, StoredBuilding? Building, Actor Actor);

/// <summary>
/// Makes keys and recognises them. A building's key reads "{building}_{keyId}_{secret}", so one look-up finds its hash.
/// </summary>
internal sealed class ApiKeys(string adminKey, BuildingStore buildings, KeyStore keys, IClock clock)
{
    private readonly byte[] adminHash = Hash(adminKey);

    /// <returns>What is stored, and the key itself, which cannot be had again.</returns>
    public async Task<(StoredKey Stored, string Key)> IssueAsync(
        BuildingRef building, Role role, string? name, CancellationToken cancel)
    {
        var keyId = StoredKey.NewId();
        var key = $"{building.Id}_{keyId}_{RandomNumberGenerator.GetHexString(64, lowercase: true)}";
        var stored = new StoredKey(keyId, role, clock.GetCurrentInstant(), Hash(key), name);
        await keys.AddAsync(building, stored, cancel);
        return (stored, key);
    }

    /// <summary>Null for a wrong or revoked key. Nothing is cached, so a revocation acts at once on every instance.</summary>
    public async Task<Caller?> IdentifyAsync(string key, CancellationToken cancel)
    {
        var hash = Hash(key);
        if (CryptographicOperations.FixedTimeEquals(hash, adminHash))
            return new(Role.Admin, null, Actor.Admin);

        return key.Split('_') is [var id, var keyId, _]
            && await buildings.FindAsync(id, cancel) is { } building
            && await keys.FindAsync(building.Ref, keyId, cancel) is { } stored
            && CryptographicOperations.FixedTimeEquals(hash, stored.Sha256)
            ? new(stored.Role, building, new(stored.Name ?? keyId, keyId))
            : null;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
