using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Capacity;

/// <summary>
/// The augmented Lagrangian of the constraint that joins an AHU's zones, equation (10). A zone adds
/// price × m + ½ stiffness × (m − m_old)² to its cost, and the coordinator moves the price by what the zones then ask for.
/// </summary>
internal abstract class AirSharing(Problem problem)
{
    /// <summary>Condition (C1), as a share of the AHU's capacity. Only the first step is applied; later slots refine the rest.</summary>
    private const double FirstStepTolerance = 0.005, LaterStepTolerance = 0.02;

    private const double MostBoost = 1e5;

    private readonly Grid price = Grid.ByAhu(problem);
    private readonly Grid rho = Grid.ByAhu(problem);
    private readonly Grid leastRho = Grid.ByAhu(problem);
    private readonly Grid lastTotalKgS = Grid.ByAhu(problem);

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
    }

    /// <summary>Step 5 of Algorithm 1.</summary>
    /// <returns>Whether the zones' flows and the AHUs agree.</returns>
    public bool Update(Grid flowKgS)
    {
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
    }

    protected abstract double StiffnessOverRho(int zone);

    /// <summary>Takes the coordinator's own step.</summary>
    /// <returns>By how much the zones' total then exceeds the flow that the AHU offers.</returns>
    protected abstract double ResidualKgS(int ahu, int step, double totalKgS, double lastKgS, double penalty);

    private bool Update(int ahu, int step, double totalKgS)
    {
        var share = StepShare(ahu);
        ref var penalty = ref rho[ahu, step];
        var residualKgS = ResidualKgS(ahu, step, totalKgS, lastTotalKgS[ahu, step], penalty);
        Multiplier[ahu, step] += share * penalty * residualKgS;

        // A full AHU's air is worth as much as the comfort that it buys, which can be a thousand times its energy. So ρ grows
        // while the zones do not answer the price, and shrinks again when they do.
        var tolerance = step == 0 ? FirstStepTolerance : LaterStepTolerance;
        var agreed = Math.Abs(residualKgS) <= tolerance * problem.Building.Ahus[ahu].MaxFlowKgS;
        var answerKgS = Math.Abs(totalKgS - lastTotalKgS[ahu, step]) / share;
        if (!agreed && Math.Abs(residualKgS) > answerKgS)
            penalty = Math.Min(penalty * (1 + share), MostBoost * leastRho[ahu, step]);
        else if (answerKgS > 10 * Math.Abs(residualKgS))
            penalty = Math.Max(penalty / (1 + share), leastRho[ahu, step]);

        price[ahu, step] = Multiplier[ahu, step] + penalty * residualKgS;
        lastTotalKgS[ahu, step] = totalKgS;
        return agreed;
    }
}
