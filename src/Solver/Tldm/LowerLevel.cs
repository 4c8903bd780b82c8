using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>
/// The first phase of the LLC, Algorithm 1: the least flow above the ULC's that holds CO2. Its two loops run as one, since the
/// multipliers and the supply air's CO2 can both be updated from the same round.
/// </summary>
internal sealed class LowerLevel(Problem problem, AdalStep adalStep, Dampers damper)
{
    public const double NegligiblePpm = 0.5;

    /// <summary>Condition (C2).</summary>
    private const double SupplyTolerancePpm = 2;

    private const double MoveTolerance = 0.01;
    private const int MostPaperRounds = 2000;

    private readonly Grid spareKgS = Grid.ByAhu(problem);
    private readonly Grid lastErrorPpm = Grid.ByAhu(problem);
    private readonly double[] relaxation = new double[problem.Building.Ahus.Count];
    private readonly double[] zonePpm = new double[problem.ZoneCount];
    private bool capacityBinds;

    public CapacityConstraint Sharing { get; } =
        adalStep == AdalStep.Paper ? new PaperStep(problem) : new SharingStep(problem, paysForFan: false);

    /// <summary>C_z.</summary>
    public Grid SupplyPpm { get; } = Grid.ByAhu(problem);

    /// <summary>The ULC's flows, raised to the ventilation floor.</summary>
    public Grid LeastKgS { get; } = Grid.ByZone(problem);

    public Grid FlowKgS { get; } = Grid.ByZone(problem);

    /// <summary>How far each zone wanted to move in the last round, as a share of its size.</summary>
    public double[] Move { get; } = new double[problem.ZoneCount];

    /// <summary>
    /// The paper's step is shorter than the sharing form's by the number of agents, and gets as many more rounds.
    /// </summary>
    public int MostRounds => adalStep == AdalStep.Paper
        ? Math.Min(IterationLimits.RoundsInAStage * (problem.ZoneCount + 1), MostPaperRounds)
        : IterationLimits.RoundsInAStage;

    public bool CapacityBinds => capacityBinds;

    public double StepShare(int ahu) => capacityBinds ? Sharing.StepShare(ahu) : 1;

    /// <summary>Equation (12). No zone can have more than the AHU has to spare, which keeps the envelopes tight.</summary>
    public Interval FlowRange(int zone, int step)
    {
        var leastKgS = LeastKgS[zone, step];
        var mostKgS = leastKgS + spareKgS[problem.Building.Zones[zone].Ahu, step];
        return new Interval(leastKgS, Math.Max(leastKgS, Math.Min(mostKgS, problem.At(step, zone).MaxFlowKgS)));
    }

    /// <param name="cooling">The ULC's plan.</param>
    /// <returns>Whether CO2 holds as it is, so that the zones need not be asked.</returns>
    public bool Begin(IReadOnlyList<StepControls> cooling)
    {
        for (var step = 0; step < problem.Horizon; step++)
            SetLeastFlows(step, cooling[step].Copy());
        LeastKgS.All.CopyTo(FlowKgS.All);

        capacityBinds = false;
        Sharing.Deactivate();
        Array.Fill(relaxation, 1);
        lastErrorPpm.All.Clear();

        var holds = true;
        problem.Start.Co2Ppm.CopyTo(zonePpm, 0);
        for (var step = 0; step < problem.Horizon; step++)
        {
            for (var ahu = 0; ahu < relaxation.Length; ahu++)
                SupplyPpm[ahu, step] = Advance(step, ahu);
            for (var zone = 0; zone < zonePpm.Length; zone++)
                holds &= zonePpm[zone] <= problem.At(step, zone).MaxCo2Ppm + NegligiblePpm;
        }

        return holds;
    }

    /// <summary>Steps 5 to 8.</summary>
    /// <returns>Whether the level has converged.</returns>
    public bool Coordinate()
    {
        var shared = capacityBinds ? Sharing.Update(FlowKgS) && Move.Average() <= MoveTolerance : FitsOrActivate();
        var errorPpm = 0.0;
        problem.Start.Co2Ppm.CopyTo(zonePpm, 0);
        for (var ahu = 0; ahu < relaxation.Length; ahu++)
            errorPpm = Math.Max(errorPpm, EstimateSupply(ahu));
        return shared && errorPpm <= SupplyTolerancePpm;
    }

    public void PassBroadcast(Wire wire)
    {
        Sharing.PassBroadcast(wire);
        wire.Pass(SupplyPpm.All);
        wire.Pass(spareKgS.All);
        wire.Pass(ref capacityBinds);
    }

    public void PassCoordinator(Wire wire)
    {
        Sharing.PassCoordinator(wire);
        wire.Pass(lastErrorPpm.All);
        wire.Pass(relaxation);
    }

    public void PassZone(int zone, Wire wire)
    {
        wire.Pass(LeastKgS.Row(zone));
        wire.Pass(FlowKgS.Row(zone));
        wire.Pass(ref Move[zone]);
    }

    private void SetLeastFlows(int step, StepControls controls)
    {
        for (var ahu = 0; ahu < relaxation.Length; ahu++)
            VentilationFloor.Raise(problem, step, ahu, damper[ahu, step], controls.FlowKgS);
        EquipmentLimits.Enforce(problem, step, controls);
        LeastKgS.SetColumn(step, controls.FlowKgS);
        for (var ahu = 0; ahu < relaxation.Length; ahu++)
            spareKgS[ahu, step] = problem.Building.Ahus[ahu].MaxFlowKgS - problem.Topology.Sum(ahu, controls.FlowKgS);
    }

    /// <summary>The zones choose freely until they ask for more than an AHU has. Only then does air get a price.</summary>
    private bool FitsOrActivate()
    {
        for (var ahu = 0; ahu < relaxation.Length; ahu++)
        {
            for (var step = 0; step < problem.Horizon; step++)
                capacityBinds |= TotalKgS(ahu, step) > (1 + 1e-6) * problem.Building.Ahus[ahu].MaxFlowKgS;
        }

        for (var ahu = 0; capacityBinds && ahu < relaxation.Length; ahu++)
        {
            var leastRho = Scales.AirPrice(problem, ahu) / Scales.AhuSizeKgS(problem, ahu);
            for (var step = 0; step < problem.Horizon; step++)
                Sharing.Activate(ahu, step, TotalKgS(ahu, step), multiplier: 0, leastRho);
        }

        if (capacityBinds)
            Sharing.Update(FlowKgS);
        return !capacityBinds;
    }

    /// <summary>
    /// Step 7, from a rollout of the new flows. Cleaner supply air makes the zones ask for less, which makes it dirtier, so the
    /// estimate moves by a share of its error that halves whenever it overshoots.
    /// </summary>
    /// <returns>The estimate's largest move.</returns>
    private double EstimateSupply(int ahu)
    {
        var agreement = 0.0;
        for (var step = 0; step < problem.Horizon; step++)
        {
            var errorPpm = Advance(step, ahu) - SupplyPpm[ahu, step];
            agreement += errorPpm * lastErrorPpm[ahu, step];
            lastErrorPpm[ahu, step] = errorPpm;
        }

        if (agreement < 0)
            relaxation[ahu] /= 2;

        var largestPpm = 0.0;
        for (var step = 0; step < problem.Horizon; step++)
        {
            SupplyPpm[ahu, step] += relaxation[ahu] * lastErrorPpm[ahu, step];
            largestPpm = Math.Max(largestPpm, relaxation[ahu] * Math.Abs(lastErrorPpm[ahu, step]));
        }

        return largestPpm;
    }

    private double Advance(int step, int ahu) =>
        SupplyAir.Advance(problem, step, ahu, damper[ahu, step], FlowKgS, zonePpm, zonePpm);

    private double TotalKgS(int ahu, int step) => FlowKgS.Sum(problem.Topology.ZonesOf(ahu), step);
}

/// <summary>The CO2 half of Algorithm 2, in a form that is cheap enough for every round and allocates nothing.</summary>
internal static class SupplyAir
{
    /// <summary>Carries the CO2 of an AHU's zones across a step. The start and the end may be one array.</summary>
    /// <returns>The supply air's CO2, by equation (4).</returns>
    public static double Advance(
        Problem problem, int step, int ahu, double outdoorShare, Grid flowKgS, double[] startPpm, double[] endPpm)
    {
        // A zone's mean is linear in the supply's CO2, so the loop through the return air closes in one division.
        double totalKgS = 0, returnedPpmKgS = 0, recirculatedKgS = 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var (balance, flow) = (ZoneBalance.Co2(problem, step, zone, supplyPpm: 0), flowKgS[zone, step]);
            var theta = balance.EndWeight(flow);
            totalKgS += flow;
            returnedPpmKgS += flow * (startPpm[zone] + theta * balance.Rise(startPpm[zone], flow, theta));
            recirculatedKgS += flow * theta * flow / balance.Resistance(flow, theta);
        }

        var outdoorPpm = problem.Steps[step].Site.OutdoorCo2Ppm;
        var supplyPpm = totalKgS > 0
            ? (outdoorShare * totalKgS * outdoorPpm + (1 - outdoorShare) * returnedPpmKgS)
                / (totalKgS - (1 - outdoorShare) * recirculatedKgS)
            : outdoorPpm;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            endPpm[zone] = ZoneBalance.Co2(problem, step, zone, supplyPpm).End(startPpm[zone], flowKgS[zone, step]);
        return supplyPpm;
    }
}
