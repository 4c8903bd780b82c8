using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>What one step's controls lead to on the exact model.</summary>
/// <param name="Mean">The states' mean through the step; under forward Euler, their first values.</param>
internal sealed record StepOutcome(BuildingState End, BuildingState Mean, AhuOutcome[] Ahus)
{
    public double PowerKw => Ahus.Sum(ahu => ahu.PowerKw);
}

/// <summary>One AHU's part of a <see cref="StepOutcome"/>.</summary>
/// <param name="ReturnKgSK">Σ m_i (T_i − T_supply).</param>
/// <param name="PowerKw">Coil, fan and its zones' reheat.</param>
internal readonly record struct AhuOutcome(
    double FlowKgS, double ReturnKgSK, double SupplyCo2Ppm, double UnusedOutdoorAirShare, double PowerKw);
