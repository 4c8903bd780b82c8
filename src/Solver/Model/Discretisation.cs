namespace HvacCloud.Solver.Model;

/// <summary>
/// The optimisers' one form for both dynamics: x⁺ = x + Δ·rate(θ x⁺ + (1 − θ) x), where θ x⁺ + (1 − θ) x is the step's
/// mean. With θ taken from the zone's own decay, it is exact for an isolated zone.
/// </summary>
internal static class Discretisation
{
    /// <summary>Below this decay the closed form loses digits, and its series is exact to rounding.</summary>
    private const double SmallDecay = 1e-3;

    /// <summary>θ, the weight of the step's end in its mean, for a state that decays by e^−decay over the step.</summary>
    public static double EndWeight(Dynamics dynamics, double decay) =>
        dynamics == Dynamics.ForwardEuler ? 0
        : decay < SmallDecay ? 0.5 + decay / 12
        : 1 / (1 - Math.Exp(-decay)) - 1 / decay;

    /// <summary>How much of a steady input through a step is still there at its end, as seconds of that input.</summary>
    public static double LastingSeconds(Building building, double decay) =>
        building.StepSeconds / (1 + EndWeight(building.Dynamics, decay) * decay);

    public static double ThermalDecay(Problem problem, int zone, double flowKgS) =>
        problem.Building.StepSeconds * (problem.Topology.LossKwPerK(zone) + Air.SpecificHeatKjPerKgK * flowKgS)
        / problem.Building.Zones[zone].HeatCapacityKjPerK;

    public static double Co2Decay(Problem problem, int zone, double flowKgS) =>
        problem.Building.StepSeconds * flowKgS / problem.Building.Zones[zone].AirMassKg;
}
