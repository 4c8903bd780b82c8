using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint;

/// <summary>What one AHU and its zones agree on before the first round: their scale of cost, and where their sums lie.</summary>
internal sealed class AhuShape
{
    private const double LeastSizeKgS = 1e-3;

    public AhuShape(Problem problem, int index, int firstTotal)
    {
        var ahu = problem.Building.Ahus[index];
        var hasFloor = false;
        foreach (var zone in problem.Topology.ZonesOf(index))
        {
            SizeKgS += SizeKgSOf(problem.Building.Zones[zone]);
            for (var step = 0; step < problem.Horizon; step++)
                hasFloor |= problem.At(step, zone).OutdoorAirNeededKgS > 0;
        }

        var meanCostPerKw = 0.0;
        for (var step = 0; step < problem.Horizon; step++)
            meanCostPerKw += problem.CostPerKw(step) / problem.Horizon;

        var fanKwPerKgS = 2 * ahu.FanKwPerKgS2 * Typical.Load * Math.Min(ahu.MaxFlowKgS, SizeKgS);
        CostPerKgS = meanCostPerKw * (Air.SpecificHeatKjPerKgK * Typical.WarmthK / ahu.CoolingCop + fanKwPerKgS);
        Index = index;
        HasFloor = hasFloor;
        SignalCount = hasFloor ? Signal.Count : Signal.Count - 1;
        Size = SignalCount * problem.Horizon;
        FirstTotal = firstTotal;
    }

    public int Index { get; }

    public bool HasFloor { get; }

    /// <summary>The signals of one step.</summary>
    public int SignalCount { get; }

    /// <summary>The signals of all steps.</summary>
    public int Size { get; }

    /// <summary>What a kg/s usually costs through a step. Barrier and damping scale with it, so no setting has a unit.</summary>
    public double CostPerKgS { get; }

    /// <summary>The sum of its boxes' sizes.</summary>
    public double SizeKgS { get; }

    /// <summary>What a step usually costs with every box open.</summary>
    public double CostScale => CostPerKgS * SizeKgS;

    /// <summary>The sums of a round: an answer to each signal, then the lower triangle of the answers' slopes.</summary>
    public int SumCount => RowStart(Size);

    public int FirstTotal { get; }

    public int EndTotal => FirstTotal + ExactSum.Width * SumCount;

    public static double SizeKgSOf(Zone zone) => Math.Max(zone.MaxFlowKgS, LeastSizeKgS);

    /// <summary>Where the slopes of one answer begin among the sums.</summary>
    public int RowStart(int row) => Size + row * (row + 1) / 2;
}
