using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Upper;

/// <summary>The zones' parts of the upper level: what each last chose, and what it last heard through its walls.</summary>
internal sealed class ThermalIterates(Problem problem)
{
    public Grid FlowKgS { get; } = new(problem.ZoneCount, problem.Horizon);

    public Grid ReheatKw { get; } = new(problem.ZoneCount, problem.Horizon);

    public Grid MeanTempC { get; } = new(problem.ZoneCount, problem.Horizon);

    /// <summary>What one more kilowatt of heat would cost the zone: the multiplier of its heat balance.</summary>
    public Grid HeatPrice { get; } = new(problem.ZoneCount, problem.Horizon);

    /// <summary>Σ T_j / R_ij.</summary>
    public Grid WallInflowKw { get; } = new(problem.ZoneCount, problem.Horizon);

    /// <summary>What each kelvin of the zone's temperature costs its neighbours.</summary>
    public Grid WallPrice { get; } = new(problem.ZoneCount, problem.Horizon);

    /// <summary>How far the zone moved in the last round, as a share of its size.</summary>
    public double[] Move { get; } = new double[problem.ZoneCount];

    /// <summary>Tells each zone what its neighbours chose.</summary>
    public void ExchangeThroughWalls()
    {
        WallInflowKw.All.Clear();
        WallPrice.All.Clear();
        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            foreach (var (other, kwPerK) in problem.Topology.NeighboursOf(zone))
            {
                for (var step = 0; step < problem.Horizon; step++)
                {
                    WallInflowKw[zone, step] += kwPerK * MeanTempC[other, step];
                    WallPrice[zone, step] += kwPerK * HeatPrice[other, step];
                }
            }
        }
    }

    public void PassZone(int zone, Wire wire)
    {
        foreach (var grid in (ReadOnlySpan<Grid>)[FlowKgS, ReheatKw, MeanTempC, HeatPrice, WallInflowKw, WallPrice])
            wire.Pass(grid.Row(zone));
        wire.Pass(ref Move[zone]);
    }
}
