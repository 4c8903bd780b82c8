using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Capacity;

/// <summary>
/// ADAL as the paper states it. Every agent answers for the whole residual, agent 0 holding the slack, so each may take only
/// a share τ of its step that is less than one over their number.
/// </summary>
internal sealed class PaperStep(Problem problem) : AirSharing(problem)
{
    private const double BelowTheLimit = 0.99;

    /// <summary>x_0.</summary>
    private readonly Grid slackKgS = Grid.ByAhu(problem);

    public override double StepShare(int ahu) => BelowTheLimit / (Problem.Topology.ZonesOf(ahu).Length + 1);

    public override void Engage(int ahu, int step, double totalKgS, double multiplier, double least, double boost = 1)
    {
        // The sharing form's ρ is that of the whole AHU, and here every zone has one as stiff as its own part would be.
        base.Engage(ahu, step, totalKgS, multiplier, least * Math.Max(1, Problem.Topology.ZonesOf(ahu).Length), boost);
        slackKgS[ahu, step] = Math.Max(0, Problem.Building.Ahus[ahu].MaxFlowKgS - totalKgS);
    }

    public override void PassCoordinator(Wire wire)
    {
        base.PassCoordinator(wire);
        wire.Pass(slackKgS.All);
    }

    protected override double StiffnessOverRho(int zone) => 1;

    protected override double ResidualKgS(int ahu, int step, double totalKgS, double lastKgS, double penalty)
    {
        var capacityKgS = Problem.Building.Ahus[ahu].MaxFlowKgS;
        var bestSlackKgS = Math.Max(0, capacityKgS - lastKgS - Multiplier[ahu, step] / penalty);
        slackKgS[ahu, step] += StepShare(ahu) * (bestSlackKgS - slackKgS[ahu, step]);
        return totalKgS + slackKgS[ahu, step] - capacityKgS;
    }
}
