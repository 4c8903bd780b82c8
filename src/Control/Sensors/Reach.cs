using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Sensors;

/// <summary>How far a room can truly move between two readings. It is generous: only the impossible should be doubted.</summary>
/// <param name="Slack">Allowed at once: an opened window, a person beside the sensor.</param>
internal readonly record struct Reach(double Slack, double RisePerSecond, double FallPerSecond)
{
    private const double SlackK = 4;
    private const double SlackPpm = 400;

    /// <summary>Loads may be this many times their forecast.</summary>
    private const double Surge = 2;

    /// <summary>A standing crowd.</summary>
    private const double CrowdM2PerPerson = 2;

    /// <summary>Up with every source of heat at its most; down with the box fully open.</summary>
    public static Reach OfTemperature(Building building, int index, StepConditions step, double fromC)
    {
        var zone = building.Zones[index];
        var envelopeKw = (step.Site.OutdoorTempC - fromC) / zone.EnvelopeResistanceKPerKw;
        var airKw = Air.SpecificHeatKjPerKgK * zone.MaxFlowKgS * (building.Ahus[zone.Ahu].SupplyTempC - fromC);
        var gainKw = Surge * step.Zones[index].GainKw;
        var warmingKw = Math.Max(0, envelopeKw) + Math.Max(0, airKw) + Math.Max(0, gainKw) + zone.MaxReheatKw;
        var coolingKw = Math.Max(0, -envelopeKw) + Math.Max(0, -airKw) + Math.Max(0, -gainKw);
        return new(SlackK, warmingKw / zone.HeatCapacityKjPerK, coolingKw / zone.HeatCapacityKjPerK);
    }

    /// <summary>Up with a crowd and no air; down with the box fully open on outdoor air.</summary>
    public static Reach OfCo2(Building building, int index, StepConditions step, double fromPpm)
    {
        var zone = building.Zones[index];
        var crowd = Math.Max(zone.FloorAreaM2 / CrowdM2PerPerson, Surge * step.Zones[index].Occupants);
        var flushedPpmKgS = zone.MaxFlowKgS * Math.Max(0, fromPpm - step.Site.OutdoorCo2Ppm);
        return new(SlackPpm, building.Co2PpmKgPerPersonSecond * crowd / zone.AirMassKg, flushedPpmKgS / zone.AirMassKg);
    }

    public bool Allows(double change, double seconds) => Math.Abs(change) <= Slack + seconds * (change > 0 ? RisePerSecond : FallPerSecond);
}
