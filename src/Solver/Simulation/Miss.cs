using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>How far one zone ends a step from its targets. Each part is zero when its target is held.</summary>
internal readonly record struct Miss(double TooWarmK, double TooColdK, double Co2Ppm, double VentilationKgS)
{
    public double TempK => Math.Max(TooWarmK, TooColdK);

    public double VentilationLs => VentilationKgS / Air.KgPerLitre;

    /// <summary>What an optimiser pays for each hour of this miss.</summary>
    public double PenaltyPerHour =>
        Penalties.PerKelvinHour * TempK + Penalties.PerPpmHour * Co2Ppm + Penalties.PerVentilationKgSHour * VentilationKgS;

    /// <summary>A zone that is not controlled has no targets, and so misses nothing.</summary>
    public static Miss Of(Building building, int index, StepConditions conditions, StepControls controls, StepOutcome outcome)
    {
        var zone = building.Zones[index];
        if (!zone.Controlled)
            return default;

        var wanted = conditions.Zones[index];
        var outdoorAirKgS = outcome.Ahus[zone.Ahu].UnusedOutdoorAirShare * controls.FlowKgS[index];
        return new Miss(
            Math.Max(0, outcome.End.TempC[index] - wanted.MaxTempC),
            Math.Max(0, wanted.MinTempC - outcome.End.TempC[index]),
            Math.Max(0, outcome.End.Co2Ppm[index] - zone.MaxCo2Ppm),
            Math.Max(0, zone.OutdoorAirNeededKgS(wanted.Occupants) - outdoorAirKgS));
    }
}
