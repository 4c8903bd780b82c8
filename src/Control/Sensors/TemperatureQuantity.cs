using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Sensors;

internal sealed record TemperatureQuantity()
    : Quantity("temp", "temperature", "°C", MeasurementTable.TempC, Least: -20, Most: 60, ClearChange: 0.5)
{
    private const double SlackK = 4;

    /// <summary>
    /// A reading this near the band's edge is being held there by the building's thermostat, and need not move.
    /// </summary>
    private const double HeldK = 0.1;

    /// <summary>The time in which a zone whose sensor has failed comes to be taken as being like the others.</summary>
    private const double ForgettingHours = 3;

    /// <summary>A failed sensor reads far further from the band than this, and a room gets so far only gradually.</summary>
    private const double OrdinaryK = 12;

    public override bool IsOrdinary(Zone zone, double value) =>
        value >= zone.MinTempC - OrdinaryK && value <= zone.MaxTempC + OrdinaryK;

    public override bool MayRest(Zone zone, ZoneConditions conditions, double value) =>
        value == zone.MinTempC || value == zone.MaxTempC || value == conditions.MinTempC || value == conditions.MaxTempC;

    public override bool HasSensor(Zone zone) => true;

    /// <summary>Up with every source of heat at its most; down with the box fully open.</summary>
    public override Reach ReachFrom(double? reading, Building building, int index, StepConditions step)
    {
        var zone = building.Zones[index];
        var fromC = reading ?? zone.MaxTempC;
        var envelopeKw = (step.Site.OutdoorTempC - fromC) / zone.EnvelopeResistanceKPerKw;
        var airKw = Air.SpecificHeatKjPerKgK * zone.MaxFlowKgS * (building.Ahus[zone.Ahu].SupplyTempC - fromC);
        var gainKw = Reach.Surge * step.Zones[index].GainKw;
        var warmingKw = Math.Max(0, envelopeKw) + Math.Max(0, airKw) + Math.Max(0, gainKw) + zone.MaxReheatKw;
        var coolingKw = Math.Max(0, -envelopeKw) + Math.Max(0, -airKw) + Math.Max(0, -gainKw);
        return new Reach(SlackK, warmingKw / zone.HeatCapacityKjPerK, coolingKw / zone.HeatCapacityKjPerK);
    }

    /// <summary>It moves as the zones with good readings do, and slowly becomes like them.</summary>
    public override Expectation Guess(Channel before, Peers peers, Building building, int index, StepConditions step)
    {
        var band = step.Zones[index];
        if (before.Reading is not { Value: var readC })
            return new Expectation(peers.Mean ?? (band.MinTempC + band.MaxTempC) / 2, Tracked: false);

        var movedC = before.Estimate + peers.Change;
        var forgotten = Math.Min(1, building.StepHours / ForgettingHours);
        var held = Math.Abs(readC - band.MinTempC) <= HeldK || Math.Abs(readC - band.MaxTempC) <= HeldK;
        return new Expectation(movedC + forgotten * (peers.Mean - movedC ?? 0), Tracked: false, held ? 0 : peers.Change);
    }
}
