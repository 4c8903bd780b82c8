using System.Collections.Frozen;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using HvacCloud.Formats;
using HvacCloud.Formats.Text;

namespace HvacCloud.Service.Dashboard;

/// <summary>One file of the pages.</summary>
internal sealed record PageAsset(byte[] Content)
{
    public string Hash { get; } = Convert.ToBase64String(SHA256.HashData(Content));

    public string Text => Encoding.UTF8.GetString(Content);

    public static string HashOf(string text) => new PageAsset(Encoding.UTF8.GetBytes(text)).Hash;
}

/// <summary>The files under Assets. They are embedded in the assembly, so every host has them wherever it runs.</summary>
internal static class PageAssets
{
    private const string Prefix = "Assets/";

    /// <summary>By their path under Assets, with forward slashes.</summary>
    public static FrozenDictionary<string, PageAsset> All { get; } = typeof(PageAssets).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .Select(name => KeyValuePair.Create(name[Prefix.Length..].Replace('\\', '/'), Read(name)))
        .Append(new("units.json", UnitSystems()))
        .ToFrozenDictionary(StringComparer.Ordinal);

    private static PageAsset UnitSystems() =>
        new(JsonSerializer.SerializeToUtf8Bytes(new { DisplayUnits.Si, DisplayUnits.Us }, ProductJson.Compact));

    private static PageAsset Read(string name)
    {
        using var stream = typeof(PageAssets).Assembly.GetManifestResourceStream(name)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        return new(content);
    }
}
