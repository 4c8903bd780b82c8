using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Decomposition;

/// <summary>
/// The augmented Lagrangian of the constraint that joins an AHU's zones, equation (10). A zone adds
/// price × m + ½ weight × (m − m_old)² to its cost, and the coordinator moves the price by what the zones then ask for.
/// </summary>
internal abstract class CapacityConstraint(Problem problem)
{
    /// <summary>
    /// Condition (C1), as a share of the AHU's capacity. Only the first step is applied; later slots refine the rest.
    /// </summary>
    private const double FirstStepTolerance = 0.005, LaterStepTolerance = 0.02;

    // How far ρ may rise above its least value, how fast, and how clearly the zones must answer before it falls again.
    private const double MostRhoFactor = 1e5, Growth = 2, ResidualRatio = 10;

    // The zones' problems are not quite convex, and can cycle. After so many whole steps, the least ρ rises with every round.
    private const double StepsBeforeLateGrowth = 25, LateGrowth = 0.25;

    private readonly Grid price = Grid.ByAhu(problem);
    private readonly Grid rho = Grid.ByAhu(problem);
    private readonly Grid leastRho = Grid.ByAhu(problem);
    private readonly Grid lastTotalKgS = Grid.ByAhu(problem);
    private int updates;

    /// <summary>α.</summary>
    public Grid Multiplier { get; } = Grid.ByAhu(problem);

    protected Problem Problem => problem;

    public double Price(int ahu, int step) => price[ahu, step];

    public double ProximalWeight(int zone, int step) => rho[problem.Building.Zones[zone].Ahu, step] * ProximalWeightOverRho(zone);

    /// <summary>τ, the share of its step that each of an AHU's zones takes.</summary>
    public abstract double StepShare(int ahu);

    /// <summary>Sets ρ = α = 0, so that the zones ask for what they would like.</summary>
    public void Deactivate()
    {
        price.All.Clear();
        rho.All.Clear();
        Multiplier.All.Clear();
    }

    /// <summary>Starts the iterations of one AHU and step.</summary>
    /// <param name="rhoFactor">How far above its least value ρ begins.</param>
    public virtual void Activate(int ahu, int step, double totalKgS, double multiplier, double least, double rhoFactor = 1)
    {
        price[ahu, step] = Multiplier[ahu, step] = multiplier;
        leastRho[ahu, step] = least;
        rho[ahu, step] = least * Math.Min(rhoFactor, MostRhoFactor);
        lastTotalKgS[ahu, step] = totalKgS;
        updates = 0;
    }

    /// <summary>Step 5 of Algorithm 1.</summary>
    /// <returns>Whether the zones' flows and the AHUs agree.</returns>
    public bool Update(Grid flowKgS)
    {
        updates++;
        var agreed = true;
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            for (var step = 0; step < problem.Horizon; step++)
                agreed &= Update(ahu, step, flowKgS.Sum(problem.Topology.ZonesOf(ahu), step));
        }

        return agreed;
    }

    public void PassBroadcast(Wire wire)
    {
        wire.Pass(price.All);
        wire.Pass(rho.All);
    }

    public virtual void PassCoordinator(Wire wire)
    {
        wire.Pass(Multiplier.All);
        wire.Pass(leastRho.All);
        wire.Pass(lastTotalKgS.All);
        wire.Pass(ref updates);
    }

    protected abstract double ProximalWeightOverRho(int zone);

    /// <summary>Takes the coordinator's own step.</summary>
    /// <returns>By how much the zones' total then exceeds the flow that the AHU offers.</returns>
    protected abstract double ResidualKgS(int ahu, int step, double totalKgS, double lastKgS, double penalty);

    private bool Update(int ahu, int step, double totalKgS)
    {
        var share = StepShare(ahu);
        var residualKgS = ResidualKgS(ahu, step, totalKgS, lastTotalKgS[ahu, step], rho[ahu, step]);
        Multiplier[ahu, step] += share * rho[ahu, step] * residualKgS;

        var tolerance = step == 0 ? FirstStepTolerance : LaterStepTolerance;
        var agreed = Math.Abs(residualKgS) <= tolerance * problem.Building.Ahus[ahu].MaxFlowKgS;
        AdaptRho(ahu, step, agreed, Math.Abs(residualKgS), dualResidualKgS: Math.Abs(totalKgS - lastTotalKgS[ahu, step]) / share);
        price[ahu, step] = Multiplier[ahu, step] + rho[ahu, step] * residualKgS;
        lastTotalKgS[ahu, step] = totalKgS;
        return agreed;
    }

    /// <summary>
    /// A full AHU's air is worth as much as the comfort that it buys, which can be a thousand times its energy. So ρ grows while
    /// the zones do not answer the price, and shrinks again when they do.
    /// </summary>
    private void AdaptRho(int ahu, int step, bool agreed, double residualKgS, double dualResidualKgS)
    {
        var share = StepShare(ahu);
        var factor = !agreed && residualKgS > dualResidualKgS ? 1 + Growth * share
            : dualResidualKgS > ResidualRatio * residualKgS ? 1 / (1 + share)
            : 1;
        var leastFactor = Math.Min(Math.Pow(1 + LateGrowth, Math.Max(0, updates * share - StepsBeforeLateGrowth)), MostRhoFactor);
        rho[ahu, step] =
            Math.Clamp(factor * rho[ahu, step], leastFactor * leastRho[ahu, step], MostRhoFactor * leastRho[ahu, step]);
    }
}

/// <summary>
/// The sharing form of the update. Each zone answers for a part of the residual in proportion to its size, and so may take
/// its whole step: the rounds do not grow with the zones.
/// </summary>
/// <param name="paysForFan">Whether the coordinator's own cost is the fan's, or nothing.</param>
internal sealed class SharingStep(Problem problem, bool paysForFan) : CapacityConstraint(problem)
{
    private readonly double[] ahuSizeKgS =
        [.. Enumerable.Range(0, problem.Building.Ahus.Count).Select(ahu => Scales.AhuSizeKgS(problem, ahu))];

    public override double StepShare(int ahu) => 1;

    /// <summary>The second derivative of the coordinator's cost.</summary>
    public double FanCurvature(int ahu, int step) =>
        paysForFan ? 2 * Problem.Building.Ahus[ahu].FanKwPerKgS2 * Problem.CostPerKw(step) : 0;

    protected override double ProximalWeightOverRho(int zone) =>
        ahuSizeKgS[Problem.Building.Zones[zone].Ahu] / Scales.SizeKgS(Problem, zone);

    protected override double ResidualKgS(int ahu, int step, double totalKgS, double lastKgS, double penalty)
    {
        var wantedKgS = (Multiplier[ahu, step] + penalty * totalKgS) / (penalty + FanCurvature(ahu, step));
        return totalKgS - Math.Min(wantedKgS, Problem.Building.Ahus[ahu].MaxFlowKgS);
    }
}

/// <summary>
/// ADAL as the paper states it. Every agent answers for the whole residual, agent 0 holding the slack, so each may take only
/// a share τ of its step that is less than one over their number.
/// </summary>
internal sealed class PaperStep(Problem problem) : CapacityConstraint(problem)
{
    private const double BelowTheLimit = 0.99;

    /// <summary>x_0.</summary>
    private readonly Grid slackKgS = Grid.ByAhu(problem);

    public override double StepShare(int ahu) => BelowTheLimit / (Problem.Topology.ZonesOf(ahu).Length + 1);

    public override void Activate(int ahu, int step, double totalKgS, double multiplier, double least, double rhoFactor = 1)
    {
        // The sharing form's ρ is that of the whole AHU, and here every zone has one as large as its own part's would be.
        base.Activate(ahu, step, totalKgS, multiplier, least * Math.Max(1, Problem.Topology.ZonesOf(ahu).Length), rhoFactor);
        slackKgS[ahu, step] = Math.Max(0, Problem.Building.Ahus[ahu].MaxFlowKgS - totalKgS);
    }

    public override void PassCoordinator(Wire wire)
    {
        base.PassCoordinator(wire);
        wire.Pass(slackKgS.All);
    }

    protected override double ProximalWeightOverRho(int zone) => 1;

    protected override double ResidualKgS(int ahu, int step, double totalKgS, double lastKgS, double penalty)
    {
        var capacityKgS = Problem.Building.Ahus[ahu].MaxFlowKgS;
        var bestSlackKgS = Math.Max(0, capacityKgS - lastKgS - Multiplier[ahu, step] / penalty);
        slackKgS[ahu, step] += StepShare(ahu) * (bestSlackKgS - slackKgS[ahu, step]);
        return totalKgS + slackKgS[ahu, step] - capacityKgS;
    }
}
