using System.Text.Json;
using System.Text.Json.Serialization;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Api;

/// <summary>A zone or an AHU, with whatever else the service says of it.</summary>
internal sealed record Equipment([property: JsonRequired] string Id)
{
    [JsonExtensionData]
    public Dictionary<string, JsonElement> Members { get; init; } = [];

    /// <returns>Null where the service gives none, and NaN where it gives something that is no number.</returns>
    public double? ValueOf(Setpoint setpoint) => Members.GetValueOrDefault(setpoint.Name) switch
    {
        { ValueKind: JsonValueKind.Undefined or JsonValueKind.Null } => null,
        { ValueKind: JsonValueKind.Number } number => number.GetDouble(),
        { ValueKind: JsonValueKind.True } => 1,
        { ValueKind: JsonValueKind.False } => 0,
        _ => double.NaN,
    };
}

internal sealed record SetpointsAnswer(
    [property: JsonRequired] bool Release, string? Reason, DateTimeOffset? ValidUntil, Equipment?[]? Ahus, Equipment?[]? Zones);

/// <summary>As much of building.json as the gateway needs.</summary>
internal sealed record BuildingEquipment(Equipment?[]? Zones, Equipment?[]? Ahus, JsonElement? Ahu)
{
    public EquipmentNames NamesFor(IEnumerable<MapPoint> map)
    {
        var only = Ahu is { ValueKind: JsonValueKind.Object } ahu && ahu.TryGetProperty("id", out var id) ? id.ToString() : null;
        return new(Zones, Ahus ?? [new(only ?? EquipmentNames.DefaultAhu)], map);
    }
}

/// <summary>Finds the zone or the AHU that a map's line means.</summary>
internal sealed class EquipmentNames(Equipment?[]? zones, Equipment?[]? ahus, IEnumerable<MapPoint> map)
{
    public const string DefaultAhu = "ahu";

    private readonly ILookup<string, Equipment> zonesById = ById(zones);
    private readonly ILookup<string, Equipment> ahusById = ById(ahus);
    private readonly string[] mappedAhus =
        [.. map.Where(point => point.Quantity.Of == EquipmentKind.Ahu).Select(point => point.Equipment).Distinct()];

    public IEnumerable<string> Ids => zonesById.Concat(ahusById).Select(group => group.Key);

    public (Equipment Equipment, EquipmentKind Kind)? Find(EquipmentKind kind, string name) =>
        kind != EquipmentKind.Ahu && zonesById[name].FirstOrDefault() is { } zone ? (zone, EquipmentKind.Zone)
        : kind != EquipmentKind.Zone && FindAhu(name) is { } ahu ? (ahu, EquipmentKind.Ahu)
        : null;

    private static ILookup<string, Equipment> ById(Equipment?[]? list) =>
        (list ?? []).OfType<Equipment>().ToLookup(one => one.Id);

    /// <summary>A building's only AHU needs no name. If it was never given one, it takes the one that the map uses.</summary>
    private Equipment? FindAhu(string name) => ahusById[name].FirstOrDefault()
        ?? (ahus is [{ } only] && (name.Length == 0 || (only.Id == DefaultAhu && mappedAhus.SequenceEqual([name])))
            ? only : null);
}
