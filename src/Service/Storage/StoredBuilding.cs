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
