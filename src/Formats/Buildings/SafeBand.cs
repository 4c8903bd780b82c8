using System.Text.Json;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Buildings;

/// <summary>How far a comfort band may heat or cool. Past that it is a mistake, most often 68 to 75 typed in °F.</summary>
internal static class SafeBand
{
    public const double MostHeatingC = 30;
    public const double LeastCoolingC = 15;

    /// <summary>Why a band may not have its bottom there; null where it may.</summary>
    public static string? ObjectionToMin(string name, double? minTempC) => minTempC is > MostHeatingC and { } value
        ? $"{name} must be at most {MostHeatingC} °C, but is {Numbers.Format(value)}, which would heat the rooms to that. "
            + $"If it is in °F, that is {Units.Find(Measure.Temperature, "f")!.Convert(value):F1} °C."
        : null;

    /// <summary>Why a band may not have its top there; null where it may.</summary>
    public static string? ObjectionToMax(string name, double? maxTempC) => maxTempC is < LeastCoolingC and { } value
        ? $"{name} must be at least {LeastCoolingC} °C, but is {Numbers.Format(value)}, which would cool the rooms to that."
        : null;

    /// <summary>The same for a value of any table's column.</summary>
    public static string? Objection(Column column, double? value) =>
        ReferenceEquals(column, ZoneTable.MinTempC) ? ObjectionToMin(column.Name, value)
        : ReferenceEquals(column, ZoneTable.MaxTempC) ? ObjectionToMax(column.Name, value)
        : null;

    /// <summary>The refusal of the first band in a building.json that is not safe; null where all are.</summary>
    public static InputException? FirstRefusal(JsonItem root) => (root["zones"]?.Children ?? [])
        .SelectMany(zone => new[] { Refusal(zone["minTempC"], ObjectionToMin), Refusal(zone["maxTempC"], ObjectionToMax) })
        .Append(Refusal(root["schedule"]?["unoccupiedMinTempC"], ObjectionToMin))
        .Append(Refusal(root["schedule"]?["unoccupiedMaxTempC"], ObjectionToMax))
        .FirstOrDefault(refusal => refusal is not null);

    private static InputException? Refusal(JsonItem? item, Func<string, double?, string?> objection) =>
        item is { Kind: JsonValueKind.Number } && objection(Spelling.Quote(item.Name), item.AsNumber()) is { } cause
            ? item.Error(cause)
            : null;
}
