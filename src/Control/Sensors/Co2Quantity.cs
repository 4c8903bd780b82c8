using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Sensors;

/// <summary>Outdoor air has over 400 ppm; the range leaves room for a sensor that has drifted.</summary>
internal sealed record Co2Quantity()
    : Quantity("co2", "CO2", "ppm", MeasurementTable.Co2Ppm, Least: 250, Most: 10_000, ClearChange: 100)
{
    private const double SlackPpm = 400;

    /// <summary>A reading this near the limit is being held there by the building's own controls, and need not move.</summary>
    private const double HeldPpm = 10;

    /// <summary>A standing crowd.</summary>
    private const double CrowdM2PerPerson = 2;

    public override bool MayRest(Zone zone, ZoneConditions conditions, double value) =>
        conditions.Occupants < 1 || value == zone.MaxCo2Ppm;

    public override bool HasSensor(Zone zone) => zone.Co2Sensor;

    /// <summary>Up with a crowd and no air; down with the box fully open on outdoor air.</summary>
    public override Reach ReachFrom(double? reading, Building building, int index, StepConditions step)
    {
        var zone = building.Zones[index];
        var crowd = Math.Max(zone.FloorAreaM2 / CrowdM2PerPerson, Reach.Surge * step.Zones[index].Occupants);
        var flushedPpmKgS = zone.MaxFlowKgS * Math.Max(0, (reading ?? zone.MaxCo2Ppm) - step.Site.OutdoorCo2Ppm);
        return new Reach(SlackPpm, building.Co2PpmKgPerPersonSecond * crowd / zone.AirMassKg, flushedPpmKgS / zone.AirMassKg);
    }

    /// <summary>An occupied zone is taken to be at its limit, so that the plan gives it all the air its people need.</summary>
    public override Expectation Guess(Channel before, Peers peers, Building building, int index, StepConditions step)
    {
        if (step.Zones[index].Occupants == 0)
            return new Expectation(step.Site.OutdoorCo2Ppm, Tracked: false);

        var limitPpm = building.Zones[index].MaxCo2Ppm;
        var held = before.Reading is { } reading && Math.Abs(reading.Value - limitPpm) <= HeldPpm;
        return new Expectation(limitPpm, Tracked: false, held ? 0 : peers.Change);
    }
}
