using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>What the building, its rows and its events demand of a slot now, whatever they did when it was planned.</summary>
/// <param name="Bands">Each zone's at the step's end, before overrides.</param>
/// <param name="IsOpen">Whether the step has scheduled hours; null without a schedule.</param>
internal sealed record LimitsInForce(BuildingConfig Config, Instant Slot, Band[] Bands, bool? IsOpen, double? OutdoorTempC)
{
    public static LimitsInForce Of(BuildingData data, Instant now)
    {
        var (slot, forecaster) = (Slots.Of(now, data.Config.Step), new Forecaster(data));
        var isOpen = Calendar.Of(data.Config, slot).OccupiedShare is { } share ? share > 0 : (bool?)null;
        return new(data.Config, slot, forecaster.BandsAtEnd(slot), isOpen, forecaster.OutdoorTempC(slot));
    }

    public Band BandOf(int zone, Override? wish) => Bands[zone].With(wish?.MinTempC, wish?.MaxTempC);
}
