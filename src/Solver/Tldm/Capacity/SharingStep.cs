using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Capacity;

/// <summary>
/// The sharing form of the update. Each zone answers for a part of the residual in proportion to its size, and so may take
/// its whole step: the rounds do not grow with the zones.
/// </summary>
/// <param name="paysForFan">Whether the coordinator's own cost is the fan's, or nothing.</param>
internal sealed class SharingStep(Problem problem, bool paysForFan) : AirSharing(problem)
{
    private readonly double[] ahuSizeKgS =
        [.. Enumerable.Range(0, problem.Building.Ahus.Count).Select(ahu => Scales.AhuSizeKgS(problem, ahu))];

    public override double StepShare(int ahu) => 1;

    /// <summary>The second derivative of the coordinator's cost.</summary>
    public double FanCurvature(int ahu, int step) =>
        paysForFan ? 2 * Problem.Building.Ahus[ahu].FanKwPerKgS2 * Problem.CostPerKw(step) : 0;

    protected override double StiffnessOverRho(int zone) =>
        ahuSizeKgS[Problem.Building.Zones[zone].Ahu] / Scales.SizeKgS(Problem, zone);

    protected override double ResidualKgS(int ahu, int step, double totalKgS, double lastKgS, double penalty)
    {
        var wantedKgS = (Multiplier[ahu, step] + penalty * totalKgS) / (penalty + FanCurvature(ahu, step));
        return totalKgS - Math.Min(wantedKgS, Problem.Building.Ahus[ahu].MaxFlowKgS);
    }
}
