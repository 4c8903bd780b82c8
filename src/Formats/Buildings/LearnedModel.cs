using System.Text.Json;
using System.Text.Json.Serialization;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Formats.Buildings;

internal sealed record LearnedWall(IReadOnlyList<string> Between, double ResistanceKPerKw);

/// <summary>
/// model.json: what has been learned of a building, beside its building.json. It knows zones and AHUs by their ids, so it
/// outlives edits of the building.
/// </summary>
/// <param name="Version">Counts the times that a better model has replaced this one's forerunners.</param>
/// <param name="CheckedAt">The end of the trends that it was last tested on.</param>
internal sealed record LearnedModel(
    int Version, Instant CheckedAt, IReadOnlyList<LearnedZone> Zones, IReadOnlyList<LearnedWall> Walls)
{
    public const string FileName = "model.json";

    private const int CurrentSchemaVersion = 1;

    private static readonly JsonSerializerOptions Strict = new(ProductJson.Compact)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    [JsonPropertyOrder(-1)]
    public int SchemaVersion { get; init; } = CurrentSchemaVersion;

    /// <summary>A pinned model is still tested each day, but never replaced.</summary>
    [JsonPropertyOrder(-1)]
    public bool Pinned { get; init; }

    public LearnedPower? Power { get; init; }

    /// <exception cref="InputException">It is not such a file, or a value in it is not physical.</exception>
    public static LearnedModel Read(Stream utf8, string place)
    {
        try
        {
            var model = JsonSerializer.Deserialize<LearnedModel>(utf8, Strict) ?? throw new JsonException("It is null.");
            return model.FirstObjection() is { } cause ? throw new InputException(place, cause) : model;
        }
        catch (Exception exception) when (exception is JsonException or NodaTime.Text.UnparsableValueException)
        {
            var line = (exception as JsonException)?.LineNumber + 1;
            throw new InputException(
                place, line, $"this is not a learned model. Delete it, or calibrate again. {exception.Message}");
        }
    }

    public string Write() => JsonSerializer.Serialize(this, ProductJson.Indented) + "\n";

    /// <summary>For each of a building's zones.</summary>
    public LearnedZone?[] ZonesOf(Building building)
    {
        var byId = Zones.ToLookup(zone => zone.Id, StringComparer.Ordinal);
        return [.. building.Zones.Select(zone => byId[zone.Id].FirstOrDefault())];
    }

    public Building ApplyTo(Building building)
    {
        var walls = Walls.ToLookup(wall => (wall.Between[0], wall.Between[1]), wall => wall.ResistanceKPerKw);
        return building with
        {
            Zones = [.. building.Zones.Zip(ZonesOf(building), (zone, learned) => learned?.ApplyTo(zone) ?? zone)],
            Ahus = [.. building.Ahus.Select(ahu => Power?.Ahus.FirstOrDefault(one => one.Id == ahu.Id)?.ApplyTo(ahu) ?? ahu)],
            Walls =
            [
                .. building.Walls.Select(wall => wall with
                {
                    ResistanceKPerKw = walls[(building.Zones[wall.ZoneA].Id, building.Zones[wall.ZoneB].Id)]
                        .FirstOrDefault(wall.ResistanceKPerKw),
                }),
            ],
        };
    }

    private static bool IsPhysical(LearnedZone? zone) => zone is
    {
        HeatCapacityKjPerK: > 0, EnvelopeResistanceKPerKw: > 0,
        FastMass: null or { ConductanceKwPerK: >= 0, TimeConstantHours: > 0 },
        SlowMass: null or { ConductanceKwPerK: >= 0, TimeConstantHours: > 0 },
        GainKwByShape: null or { Length: LoadShapes.Count },
        Occupancy: null or { ByShape.Length: LoadShapes.CalendarCount, Peak: >= 0 },
    };

    private static bool IsPhysical(LearnedAhu? ahu) => ahu is
    {
        HeatingCop: > 0, ReheatCop: null or > 0,
        FanCurve: null or { IdleKw: >= 0, KwPerKgS: >= 0, KwPerKgS2: >= 0, KwPerKgS3: >= 0 },
        CoolingCurve: null
            or { KwPerKwK: >= 0, PartLoadPerKw: >= 0, LatentShare: >= 0, FanHeatShare: >= 0, MoistureCapacity: >= 0 },
    } && (ahu.CoolingCurve?.KwPerKwAt(CoolingCurve.ColdestOutdoorC) ?? 1) > 0;

    private string? FirstObjection()
    {
        const string Wrong = "has a value that is not physical, or a list of the wrong length.";
        return SchemaVersion != CurrentSchemaVersion
            ? $"its schemaVersion is {SchemaVersion}, and this release reads {CurrentSchemaVersion}."
            : Zones.Where(zone => !IsPhysical(zone)).ToList() is [var zone, ..] ? $"zone {Spelling.Quote(zone?.Id ?? "")} {Wrong}"
            : Power?.Ahus.Where(ahu => !IsPhysical(ahu)).ToList() is [var ahu, ..]
                ? $"AHU {Spelling.Quote(ahu?.Id ?? "")} {Wrong}"
            : Walls.Any(wall => wall is not { Between.Count: 2, ResistanceKPerKw: > 0 }) ? $"a wall {Wrong}"
            : Power is { OtherKwByShape.Length: not LoadShapes.CalendarCount } or { ErrorKw: < 0 } ? $"'power' {Wrong}"
            : null;
    }
}
