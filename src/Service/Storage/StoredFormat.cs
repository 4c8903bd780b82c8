using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using HvacCloud.Formats;
using NodaTime;
using NodaTime.Text;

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

/// <summary>Where everything is kept. These names are part of the stored format.</summary>
internal static partial class StorageNames
{
    /// <summary>The container of "{id}.json".</summary>
    public const string Buildings = "hvac-buildings";

    /// <summary>The container of "{id}/{generation}/{kind}/{slot}.json", and of "{id}/{generation}/model.json".</summary>
    public const string Slots = "hvac-slots";

    /// <summary>The table of what each building last did: one for the fleet, so that one query lists it.</summary>
    public const string Activity = "hvacactivity";

    /// <summary>The container of each run's frozen inputs and large payloads.</summary>
    public const string Runs = "hvac-runs";

    /// <summary>The container of the forecasts that nearby buildings share.</summary>
    public const string Weather = "hvac-weather";

    /// <summary>The table of what the webhook has been told of each building, and has yet to be.</summary>
    public const string Alerts = "hvacalerts";

    public const string PlanQueue = "hvac-plan-requests";

    public const string RefitQueue = "hvac-refit-requests";

    /// <summary>A UTC day, as names sort it.</summary>
    public static IPattern<Instant> Day { get; } = InstantPattern.CreateWithInvariantCulture("uuuuMMdd");

    /// <summary>
    /// The table of one building's rows, keys and overrides. With a table to itself, a building is deleted in one call, and no
    /// query scans a neighbour's rows.
    /// </summary>
    public static string TableOf(BuildingRef building) => $"hvacbuilding{building.Generation}";

    public static bool IsBuildingTable(string name) => BuildingTable().IsMatch(name);

    public static string SlotsOf(BuildingRef building) => $"{building.Id}/{building.Generation}/";

    [GeneratedRegex("^hvacbuilding[0-9a-f]{32}$")]
    private static partial Regex BuildingTable();
}
