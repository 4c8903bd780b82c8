using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Sensors;

/// <summary>What to expect of a zone that the model cannot follow, because its flow is unknown or there is no earlier slot.</summary>
internal static class Guesses
{
    /// <summary>The time in which a zone without a sensor comes to be taken as being like the others.</summary>
    private const double ForgettingHours = 3;

    /// <summary>A reading this near a limit is being held there by the building's own controls, and need not move.</summary>
    private const double HeldK = 0.1;
    private const double HeldPpm = 10;

    /// <summary>It moves as the zones with good readings do, and slowly becomes like them.</summary>
    public static Expectation Temperature(Building building, ZoneConditions zone, Channel? before, Peers peers)
    {
        if (before is not { Reading: { } reading, Estimate: var estimateC })
            return new(peers.Mean ?? (zone.MinTempC + zone.MaxTempC) / 2, Tracked: false);

        var movedC = estimateC + peers.Change;
        var forgotten = Math.Min(1, building.StepHours / ForgettingHours);
        var held = Math.Abs(reading.Value - zone.MinTempC) <= HeldK || Math.Abs(reading.Value - zone.MaxTempC) <= HeldK;
        return new(movedC + forgotten * (peers.Mean - movedC ?? 0), Tracked: false, held ? 0 : peers.Change);
    }

    /// <summary>An occupied zone is taken to be at its limit, so that the plan gives it all the air that its people need.</summary>
    public static Expectation Co2(Zone zone, SiteConditions site, double occupants, Channel? before, Peers peers)
    {
        if (occupants == 0)
            return new(site.OutdoorCo2Ppm, Tracked: false);

        var held = Math.Abs(before?.Reading?.Value - zone.MaxCo2Ppm ?? 0) <= HeldPpm;
        return new(zone.MaxCo2Ppm, Tracked: false, held ? 0 : peers.Change);
    }
}

/// <summary>The zones whose readings are good: their mean, and their mean change over the step.</summary>
internal readonly record struct Peers(double? Mean, double Change)
{
    public static Peers Of((Reading? Reading, SensorFault Fault)[] now, Channel[]? before)
    {
        double sum = 0, change = 0;
        int count = 0, changed = 0;
        for (var zone = 0; zone < now.Length; zone++)
        {
            if (now[zone] is not ({ } reading, SensorFault.None) || before?[zone].Fault == SensorFault.Frozen)
                continue;

            (sum, count) = (sum + reading.Value, count + 1);
            if (before?[zone] is { Fault: SensorFault.None, Reading: { } earlier })
                (change, changed) = (change + reading.Value - earlier.Value, changed + 1);
        }

        return new(count > 0 ? sum / count : null, changed > 0 ? change / changed : 0);
    }
}
