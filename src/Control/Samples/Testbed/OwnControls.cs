using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Samples.Testbed;

/// <summary>
/// What the testbed does when nobody sends setpoints: a time clock with setback and optimal start, and a supply temperature that
/// is reset by the weather and by the warmest room.
/// </summary>
internal sealed class OwnControls(BuildingConfig config)
{
    /// <summary>Thermostats are set this far inside the band.</summary>
    private const double MarginK = 0.3;

    private const double RecoveryMinutesPerK = 45;
    private const double LongestRecoveryMinutes = 240;
    private const double SetbackHysteresisK = 1;
    private const double VentilationEfficiency = 0.75;

    private readonly double designOutdoorAirKgS =
        config.Model.Zones.Sum(zone => zone.OutdoorAirNeededKgS(zone.DesignOccupants ?? 0)) / VentilationEfficiency;

    private bool recovers, holdsSetback;
    private double supplyC = config.Model.Ahus[0].SupplyTempC;

    /// <param name="tempC">What each room's sensor reads.</param>
    /// <param name="boxes">Is filled in.</param>
    public AirHandlerSetpoints Step(LocalDateTime time, double outdoorC, double[] tempC, BoxSetpoints[] boxes)
    {
        var (schedule, zones, ahu) = (config.Schedule!, config.Model.Zones, config.Model.Ahus[0]);
        var (isOpen, tooWarmK) = (schedule.IsOccupied(time), tempC.Zip(zones, (roomC, zone) => roomC - zone.MaxTempC).Max());
        var missK = MarginK + Math.Max(tooWarmK, tempC.Zip(zones, (roomC, zone) => zone.MinTempC - roomC).Max());
        var leadMinutes = Math.Clamp(RecoveryMinutesPerK * missK, 0, LongestRecoveryMinutes);
        recovers = !isOpen && (recovers || schedule.IsOccupied(time.PlusMinutes((long)leadMinutes)));

        var (lowC, highC) = (schedule.UnoccupiedMinTempC + MarginK, schedule.UnoccupiedMaxTempC - MarginK);
        var holdK = holdsSetback ? SetbackHysteresisK : 0;
        holdsSetback = tempC.Min() < lowC + holdK || tempC.Max() > highC - holdK;
        foreach (var (index, zone) in zones.Index())
        {
            boxes[index] = isOpen || recovers
                ? new(zone.MinTempC + MarginK, zone.MaxTempC - MarginK, 0, zone.MaxCo2Ppm)
                : new(lowC + 2 * SetbackHysteresisK, highC - 2 * SetbackHysteresisK, 0, zone.MaxCo2Ppm);
        }

        var warmestC = double.Lerp(ahu.MaxSupplyTempC ?? ahu.SupplyTempC, ahu.SupplyTempC, Math.Clamp((outdoorC - 12) / 8, 0, 1));
        supplyC = Math.Clamp(supplyC + (tooWarmK > -MarginK / 2 ? -0.1 : 0.02), ahu.SupplyTempC, warmestC);
        return new(isOpen || recovers || holdsSetback, supplyC, isOpen ? designOutdoorAirKgS : 0);
    }
}
