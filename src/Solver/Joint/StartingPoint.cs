using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Joint.Ahus;
using HvacCloud.Solver.Joint.Zones;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// What one solve leaves for the next, and the first iterates that are made from it. The memory holds one step after another:
/// each zone's numbers, then each AHU's.
/// </summary>
internal sealed class StartingPoint(Problem problem, ZoneLayout layout, AhuCoordinator[] ahus)
{
    private int StepWidth => AhuOffset(problem.Building.Ahus.Count);

    public double[] Remember()
    {
        var memory = new double[problem.Horizon * StepWidth];
        for (var step = 0; step < problem.Horizon; step++)
        {
            var row = memory.AsSpan(step * StepWidth);
            for (var zone = 0; zone < problem.ZoneCount; zone++)
            {
                var (block, lane) = layout.SeatOf(zone);
                ZoneStart.Remember(ref layout.Block(block).Iterates[step], lane, row[(zone * ZoneStart.MemoryWidth)..]);
            }

            foreach (var ahu in ahus)
                ahu.Steps[step].Remember(row[AhuOffset(ahu.Shape.Index)..]);
        }

        return Array.TrueForAll(memory, double.IsFinite) ? memory : [];
    }

    public void Set(Broadcast broadcast, WarmStart? warmStart)
    {
        if (warmStart?.Memory.Length != problem.Horizon * StepWidth)
            warmStart = null;

        broadcast.Barrier = warmStart is null ? Tuning.ColdBarrier : Tuning.WarmBarrier;
        for (var block = 0; block < layout.BlockCount; block++)
        {
            if (warmStart is null)
                ZoneStart.Guess(layout.Block(block));
            else
                Recall(block, warmStart);
            ZoneStart.MoveInside(layout.Block(block), broadcast.Barrier);
        }

        foreach (var ahu in ahus)
        {
            for (var step = 0; step < problem.Horizon; step++)
            {
                var memory = warmStart is null ? [] : Shifted(warmStart, step)[AhuOffset(ahu.Shape.Index)..];
                ahu.Steps[step].Start(SumReturns(ahu.Shape.Index, step), memory, broadcast.Barrier);
                ahu.Steps[step].Announce(broadcast.Signals(ahu.Shape.Index, step));
            }
        }

        for (var block = 0; block < layout.BlockCount; block++)
            ZoneStart.Centre(layout.Block(block), broadcast);
        WallExchange.Run(problem, layout);
    }

    private void Recall(int block, WarmStart warmStart)
    {
        var zones = layout.ZonesOf(block);
        for (var step = 0; step < problem.Horizon; step++)
        {
            var row = Shifted(warmStart, step);
            for (var lane = 0; lane < zones.Length; lane++)
                ZoneStart.Recall(ref layout.Block(block).Iterates[step], lane, row[(zones[lane] * ZoneStart.MemoryWidth)..]);
        }
    }

    private Returns SumReturns(int ahu, int step)
    {
        var zones = problem.Topology.ZonesOf(ahu);
        double flowKgS = 0, warmthKgSK = 0, co2PpmKgS = 0;
        for (var block = layout.SeatOf(zones[0]).Block; block <= layout.SeatOf(zones[^1]).Block; block++)
        {
            var (flow, warmth, co2) = layout.Block(block).Report(step);
            for (var lane = 0; lane < layout.ZonesOf(block).Length; lane++)
                (flowKgS, warmthKgSK, co2PpmKgS) = (flowKgS + flow[lane], warmthKgSK + warmth[lane], co2PpmKgS + co2[lane]);
        }

        return new Returns(flowKgS, warmthKgSK, co2PpmKgS);
    }

    /// <summary>What the earlier plan held for a step of this one. Its last step stands in for those beyond it.</summary>
    private ReadOnlySpan<double> Shifted(WarmStart warmStart, int step) =>
        warmStart.Memory.AsSpan(Math.Min(step + warmStart.StepsAgo, problem.Horizon - 1) * StepWidth);

    private int AhuOffset(int ahu) => problem.ZoneCount * ZoneStart.MemoryWidth + ahu * AhuStep.MemoryWidth;
}
