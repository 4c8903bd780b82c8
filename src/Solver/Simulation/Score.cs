using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>
/// The cost of energy and the comfort of a run, at the true prices. It sees only the plant, never a controller's own figures.
/// </summary>
internal sealed record Score(
    double Cost,
    double EnergyKwh,
    double PeakKw,
    double DiscomfortKh,
    double Co2ExcessPpmh,
    double WorstTempK,
    double WorstCo2Ppm,
    double WorstVentilationLs)
{
    public static Score Zero { get; } = new(0, 0, 0, 0, 0, 0, 0, 0);

    /// <summary>The score after one more step.</summary>
    public Score Add(Building building, StepConditions conditions, StepControls controls, StepOutcome outcome)
    {
        var misses = new Miss[building.Zones.Count];
        for (var zone = 0; zone < misses.Length; zone++)
            misses[zone] = Miss.Of(building, zone, conditions, controls, outcome);

        var energyKwh = outcome.PowerKw * building.StepHours;
        var hoursPerZone = building.StepHours / Math.Max(1, building.Zones.Count(zone => zone.Controlled));
        return new Score(
            Cost + outcome.CostPerHour(conditions.Site) * building.StepHours,
            EnergyKwh + energyKwh,
            Math.Max(PeakKw, outcome.PowerKw),
            DiscomfortKh + hoursPerZone * misses.Sum(miss => miss.TempK),
            Co2ExcessPpmh + hoursPerZone * misses.Sum(miss => miss.Co2Ppm),
            Math.Max(WorstTempK, misses.Max(miss => miss.TempK)),
            Math.Max(WorstCo2Ppm, misses.Max(miss => miss.Co2Ppm)),
            Math.Max(WorstVentilationLs, misses.Max(miss => miss.VentilationLs)));
    }
}
