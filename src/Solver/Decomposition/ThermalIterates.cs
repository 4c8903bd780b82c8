using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Decomposition;

/// <summary>The zones' parts of the upper level: what each last chose, and what it last heard through its walls.</summary>
internal sealed class ThermalIterates(Problem problem)
{
    /// <summary>The zones' mean move at which they have settled.</summary>
    private const double MoveTolerance = 0.01;

    private const double WallPriceStep = 0.3;

    public Grid FlowKgS { get; } = Grid.ByZone(problem);

    public Grid ReheatKw { get; } = Grid.ByZone(problem);

    public Grid MeanTempC { get; } = Grid.ByZone(problem);

    /// <summary>Σ T_j / R_ij.</summary>
    public Grid WallInflowKw { get; } = Grid.ByZone(problem);

    /// <summary>What one more kilowatt of heat would cost the zone: the multiplier of its heat balance.</summary>
    public Grid HeatPrice { get; } = Grid.ByZone(problem);

    /// <summary>What each kelvin of the zone's temperature costs its neighbours.</summary>
    public Grid WallPrice { get; } = Grid.ByZone(problem);

    /// <summary>How far each zone moved in the last round, as a share of its size.</summary>
    public double[] Move { get; } = new double[problem.ZoneCount];

    public bool Settled => Move.Average() <= MoveTolerance;

    /// <summary>
    /// A zone may be colder than the ULC left it by what its band allows, and by no more than it can win back in time by
    /// cooling less. So a morning's warm-up is not undone by the night's fresh air.
    /// </summary>
    public static Grid Coldest(CheckedPlan cooling)
    {
        var problem = cooling.Problem;
        var coldestC = Grid.ByZone(problem);
        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            var slackK = double.PositiveInfinity;
            for (var step = problem.Horizon - 1; step >= 0; step--)
            {
                var (limits, controls, outcome) = (problem.At(step, zone), cooling.Controls[step], cooling.Outcomes[step]);
                slackK = Math.Max(0, Math.Min(slackK, outcome.End.TempC[zone] - limits.MinTempC));
                coldestC[zone, step] = outcome.End.TempC[zone] - slackK;

                var balance = ZoneBalance.Heat(problem, step, zone, addedKw: 0);
                var removed = (controls.FlowKgS[zone] - limits.MinFlowKgS) * (outcome.Mean.TempC[zone] - balance.Supply);
                slackK += Math.Max(0, removed - controls.ReheatKw[zone] / Air.SpecificHeatKjPerKgK) / balance.InertiaKgS;
            }
        }

        return coldestC;
    }

    /// <summary>Starts a solve that has no earlier plan from the flows that end each step at the top of the band.</summary>
    public void StartCold()
    {
        var tempC = problem.Start.TempC;
        for (var step = 0; step < problem.Horizon; step++)
        {
            var endC = new double[problem.ZoneCount];
            for (var zone = 0; zone < endC.Length; zone++)
            {
                var (limits, startC) = (problem.At(step, zone), tempC[zone]);
                var balance = ZoneBalance.Heat(problem, step, zone, problem.Topology.WallInflowKw(zone, tempC));
                FlowKgS[zone, step] = RootSearch.First(
                    flow => balance.End(startC, flow) - limits.MaxTempC, limits.MinFlowKgS, limits.MaxFlowKgS);
                endC[zone] = balance.End(startC, FlowKgS[zone, step]);
            }

            tempC = endC;
        }
    }

    /// <summary>Tells each zone what temperatures its neighbours chose.</summary>
    public void ExchangeThroughWalls()
    {
        WallInflowKw.All.Clear();
        AddThroughWalls(MeanTempC, 1, WallInflowKw);
    }

    /// <summary>
    /// Tells each zone what its heat is worth to its neighbours, or it would count all cooling that leaks to them as lost. These
    /// prices jump as bands begin to bind, so they move part of the way, and once a slot: every round, they never settle.
    /// </summary>
    public void RevalueWalls()
    {
        foreach (ref var price in WallPrice.All)
            price *= 1 - WallPriceStep;
        AddThroughWalls(HeatPrice, WallPriceStep, WallPrice);
    }

    /// <summary>Brings the iterates inside the equipment's limits, and their temperatures to those of the exact model.</summary>
    public CheckedPlan Check(Grid damper)
    {
        var plan = new CheckedPlan(problem, Grid.ToControls(problem, FlowKgS, ReheatKw, damper));
        for (var step = 0; step < problem.Horizon; step++)
        {
            FlowKgS.SetColumn(step, plan.Controls[step].FlowKgS);
            ReheatKw.SetColumn(step, plan.Controls[step].ReheatKw);
            MeanTempC.SetColumn(step, plan.Outcomes[step].Mean.TempC);
        }

        ExchangeThroughWalls();
        return plan;
    }

    public double TotalKgS(int ahu, int step) => FlowKgS.Sum(problem.Topology.ZonesOf(ahu), step);

    /// <summary>
    /// How much warmer the return air is than the supply. A tiny flow through every box defines it when all are shut.
    /// </summary>
    public double ReturnLiftK(int ahu, int step)
    {
        const double EpsilonShare = 1e-6;
        double totalKgS = 0, weightedKgSC = 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var flowKgS = FlowKgS[zone, step] + EpsilonShare * Scales.SizeKgS(problem, zone);
            totalKgS += flowKgS;
            weightedKgSC += flowKgS * MeanTempC[zone, step];
        }

        return totalKgS > 0 ? weightedKgSC / totalKgS - problem.Building.Ahus[ahu].SupplyTempC : 0;
    }

    public void PassZone(int zone, Wire wire)
    {
        foreach (var grid in (ReadOnlySpan<Grid>)[FlowKgS, ReheatKw, MeanTempC, WallInflowKw, HeatPrice, WallPrice])
            wire.Pass(grid.Row(zone));
        wire.Pass(ref Move[zone]);
    }

    private void AddThroughWalls(Grid values, double share, Grid sums)
    {
        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            foreach (var (other, kwPerK) in problem.Topology.NeighboursOf(zone))
            {
                for (var step = 0; step < problem.Horizon; step++)
                    sums[zone, step] += share * kwPerK * values[other, step];
            }
        }
    }
}
