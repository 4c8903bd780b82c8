using System.Security.Cryptography;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>What a key may do. Each role may do all that the ones before it may.</summary>
internal enum Role
{
    Viewer,
    Gateway,
    Operator,
    Admin,
}

/// <summary>A building's key as it is stored, which is never the key itself.</summary>
/// <param name="Sha256">
/// The key's hash. A key is 256 random bits, so there is nothing for a salt or a slow hash to protect.
/// </param>
internal sealed record StoredKey(string KeyId, Role Role, Instant CreatedAt, byte[] Sha256, string? Name = null)
{
    public static string NewId() => RandomNumberGenerator.GetHexString(16, lowercase: true);

    public static bool IsId(string text) => text.Length == 16 && text.All(char.IsAsciiHexDigitLower);
}

/// <summary>A building's keys. They lie in its own table, and so end with it.</summary>
internal sealed class KeyStore(StorageAccount account)
{
    private const string Partition = "keys";

    public Task AddAsync(BuildingRef building, StoredKey key, CancellationToken cancel) =>
        new EntityTable(account, building).MergeAsync([JsonEntity.From(Partition, key.KeyId, key)], cancel);

    public async Task<StoredKey?> FindAsync(BuildingRef building, string keyId, CancellationToken cancel) =>
        StoredKey.IsId(keyId) && await new EntityTable(account, building).FindAsync(Partition, keyId, cancel) is { } entity
            ? JsonEntity.Read<StoredKey>(entity)
            : null;

    /// <summary>In the order of their ids.</summary>
    public IAsyncEnumerable<StoredKey> ListAsync(BuildingRef building, CancellationToken cancel) =>
        new EntityTable(account, building).QueryAsync($"PartitionKey eq {Partition}", cancel).Select(JsonEntity.Read<StoredKey>);

    /// <returns>False where there was no such key.</returns>
    public async Task<bool> DeleteAsync(BuildingRef building, string keyId, CancellationToken cancel) =>
        StoredKey.IsId(keyId) && await new EntityTable(account, building).DeleteAsync(Partition, keyId, cancel);
}
