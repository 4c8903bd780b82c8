using System.Text.Json.Serialization;
using Azure;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>
/// One life of a building. All that it owns is stored under its generation, so a building that is deleted and made again starts
/// empty, whatever was still being written for the old one.
/// </summary>
/// <param name="Generation">32 random hexadecimal digits.</param>
internal sealed record BuildingRef(string Id, string Generation);

/// <summary>A building as the fleet's list shows it, without its building.json being read.</summary>
internal sealed record BuildingSummary(
    BuildingRef Ref, Instant CreatedAt, int Zones, int HorizonSteps, ControlSettings Control, bool FetchesWeather)
{
    [JsonIgnore]
    public ControlMode Mode => Control.Mode;
}

internal sealed record StoredBuilding(
    BuildingRef Ref, Instant CreatedAt, BuildingConfig Config, KeyNumbers Zones, KeyNumbers Ahus, ETag ETag)
{
    public BuildingSummary Summary =>
        new(Ref, CreatedAt, Config.Model.Zones.Count, Config.Model.HorizonSteps, Config.Control, Config.Weather is not null);
}

/// <summary>
/// The numbers that stand for a building's zones, or its AHUs, in keys and property names, so that a name may be any text of any
/// length. A name keeps its number for the building's life: a zone that is taken out and put back finds its rows again.
/// </summary>
internal sealed class KeyNumbers
{
    private readonly Dictionary<string, int> numbers;
    private readonly HashSet<string> present;

    /// <param name="numbered">The names that already have a number, which is their index.</param>
    /// <param name="present">The names in the building now. Those that are new get the next numbers.</param>
    public KeyNumbers(IEnumerable<string> numbered, IEnumerable<string> present)
    {
        List<string> names = [.. present];
        Names = [.. numbered.Union(names)];
        numbers = Names.Index().ToDictionary(name => name.Item, name => name.Index);
        this.present = [.. names];
    }

    public IReadOnlyList<string> Names { get; }

    public int NumberOf(string name) => numbers[name];

    /// <summary>The name with a number, or null where the building does not have it now.</summary>
    public string? NameOf(int number) => number < Names.Count && present.Contains(Names[number]) ? Names[number] : null;
}
