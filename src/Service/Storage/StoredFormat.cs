using System.Text.Json;
using System.Text.Json.Serialization;
using HvacCloud.Formats;

namespace HvacCloud.Service.Storage;

/// <summary>The version that every blob and entity carries. Every later release must still read every earlier one.</summary>
internal static class StoredFormat
{
    public const int Version = 1;

    public static JsonSerializerOptions Json { get; } = new(ProductJson.Compact)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>Refuses what a later release wrote, rather than misread it.</summary>
    public static void Check(int? version, string place)
    {
        if (version is not (>= 1 and <= Version))
            throw new InvalidDataException($"{place} is stored in format {version}, and this release reads up to {Version}.");
    }
}
