using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Capacity;

/// <summary>
/// The augmented Lagrangian of the constraint that joins an AHU's zones, equation (10). A zone adds
/// price × m + ½ stiffness × (m − m_old)² to its cost, and the coordinator moves the price by what the zones then ask for.
/// </summary>
internal abstract class AirSharing(Problem problem)
{
    /// <summary>
    /// Condition (C1), as a share of the AHU's capacity. Only the first step is applied; later slots refine the rest.
    /// </summary>
    private const double FirstStepTolerance = 0.005, LaterStepTolerance = 0.02;

    // How far ρ may rise above its least value, how fast, and how clearly the zones must answer before it falls again.
    private const double MostBoost = 1e5, Growth = 2, StrongAnswer = 10;

    // The zones' problems are not quite convex, and can cycle. After so many whole steps, the least ρ rises with every round.
    private const double Patience = 25, Stiffening = 0.25;

    private readonly Grid price = Grid.ByAhu(problem);
    private readonly Grid rho = Grid.ByAhu(problem);
    private readonly Grid leastRho = Grid.ByAhu(problem);
    private readonly Grid lastTotalKgS = Grid.ByAhu(problem);
    private int updates;

    /// <summary>α.</summary>
    public Grid Multiplier { get; } = Grid.ByAhu(problem);

    protected Problem Problem => problem;

    public double Price(int ahu, int step) => price[ahu, step];

    public double Stiffness(int zone, int step) => rho[problem.Building.Zones[zone].Ahu, step] * StiffnessOverRho(zone);

    /// <summary>τ, the share of its step that each of an AHU's zones takes.</summary>
    public abstract double StepShare(int ahu);

    /// <summary>Sets ρ = α = 0, so that the zones ask for what they would like.</summary>
    public void Release()
    {
        price.All.Clear();
        rho.All.Clear();
        Multiplier.All.Clear();
    }

    /// <summary>Starts the iterations of one AHU and step.</summary>
    /// <param name="boost">How far above its least value ρ begins.</param>
    public virtual void Engage(int ahu, int step, double totalKgS, double multiplier, double least, double boost = 1)
    {
        price[ahu, step] = Multiplier[ahu, step] = multiplier;
        leastRho[ahu, step] = least;
        rho[ahu, step] = least * Math.Min(boost, MostBoost);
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

    protected abstract double StiffnessOverRho(int zone);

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
        AdaptRho(ahu, step, agreed, Math.Abs(residualKgS), answerKgS: Math.Abs(totalKgS - lastTotalKgS[ahu, step]) / share);
        price[ahu, step] = Multiplier[ahu, step] + rho[ahu, step] * residualKgS;
        lastTotalKgS[ahu, step] = totalKgS;
        return agreed;
    }

    /// <summary>
    /// A full AHU's air is worth as much as the comfort that it buys, which can be a thousand times its energy. So ρ grows while
    /// the zones do not answer the price, and shrinks again when they do.
    /// </summary>
    private void AdaptRho(int ahu, int step, bool agreed, double residualKgS, double answerKgS)
    {
        var share = StepShare(ahu);
        var factor = !agreed && residualKgS > answerKgS ? 1 + Growth * share
            : answerKgS > StrongAnswer * residualKgS ? 1 / (1 + share)
            : 1;
        var leastBoost = Math.Min(Math.Pow(1 + Stiffening, Math.Max(0, updates * share - Patience)), MostBoost);
        rho[ahu, step] = Math.Clamp(factor * rho[ahu, step], leastBoost * leastRho[ahu, step], MostBoost * leastRho[ahu, step]);
    }
}
