using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Decomposition;

/// <summary>
/// One zone's heat or CO2 during one step, with the other zones held still. Equations (1) and (3) both read
/// inertia × (x⁺ − x) = source − loss × x̄ − m (x̄ − supply), where x̄ = θ x⁺ + (1 − θ) x.
/// </summary>
internal readonly record struct ZoneBalance(Dynamics Dynamics, double InertiaKgS, double LossKgS, double Source, double Supply)
{
    /// <summary>The model's heat balance without its air, in kilograms of air.</summary>
    /// <param name="addedKw">Reheat, and the neighbours' term Σ T_j / R_ij.</param>
    public static ZoneBalance Heat(Problem problem, int step, int zone, double addedKw)
    {
        var (inflowKw, lossKwPerK) = problem.Heat(step, zone, problem.Start, addedKw, flowKgS: 0, supplyC: 0, reheatKw: 0);
        return new ZoneBalance(
            problem.Building.Dynamics,
            problem.InertiaKwPerK(step, zone) / Air.SpecificHeatKjPerKgK,
            lossKwPerK.Value / Air.SpecificHeatKjPerKgK,
            inflowKw.Value / Air.SpecificHeatKjPerKgK,
            problem.Building.Ahus[problem.Building.Zones[zone].Ahu].SupplyTempC);
    }

    public static ZoneBalance Co2(Problem problem, int step, int zone, double supplyPpm) => new(
        problem.Building.Dynamics,
        problem.Building.Zones[zone].AirMassKg / problem.Building.StepSeconds,
        LossKgS: 0,
        problem.At(step, zone).Co2SourcePpmKgS,
        supplyPpm);

    /// <summary>θ at a flow.</summary>
    public double EndWeight(double flowKgS) => ZoneDynamics.EndWeight(Dynamics, (LossKgS + flowKgS) / InertiaKgS);

    /// <summary>The net source that makes the state rise by one over the step.</summary>
    public double Resistance(double flowKgS, double endWeight) => InertiaKgS + endWeight * (LossKgS + flowKgS);

    /// <summary>x⁺ − x.</summary>
    public double Rise(double start, double flowKgS, double endWeight) =>
        new Balance<Real>(Source, LossKgS).With(flowKgS, Supply).Rise(start, InertiaKgS, endWeight).Value;

    public double End(double start, double flowKgS) => start + Rise(start, flowKgS, EndWeight(flowKgS));

    /// <summary>The balance as an expression that must be zero.</summary>
    /// <param name="removed">What the air carries off, m (x̄ − supply).</param>
    public Affine Residual(Affine start, Affine end, Affine mean, Affine removed) =>
        InertiaKgS * (end - start) + LossKgS * mean + removed - Source;
}
