using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Joint.Ahus;
using HvacCloud.Solver.Joint.Zones;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Joint;

/// <summary>What one solve leaves for the next, and the first iterates that are made from it.</summary>
internal static class StartingPoint
{
    /// <summary>Step after step: each zone's numbers, then each AHU's.</summary>
    public static double[] Remember(Problem problem, ZoneLayout layout, AhuCoordinator[] ahus)
    {
        var width = StepWidth(problem);
        var memory = new double[problem.Horizon * width];
        for (var step = 0; step < problem.Horizon; step++)
        {
            for (var zone = 0; zone < problem.ZoneCount; zone++)
            {
                var (block, lane) = layout.SeatOf(zone);
                ZoneStart.Remember(layout.Block(block).Iterates[step], lane, memory.AsSpan(step * width + zone * ZoneStart.MemoryWidth));
            }

            foreach (var ahu in ahus)
                ahu.Steps[step].Remember(memory.AsSpan(step * width + AhuOffset(problem, ahu.Shape.Index)));
        }

        return Array.TrueForAll(memory, double.IsFinite) ? memory : [];
    }

    public static void Set(Problem problem, ZoneLayout layout, AhuCoordinator[] ahus, Broadcast broadcast, WarmStart? warmStart)
    {
        if (warmStart?.Memory.Length != problem.Horizon * StepWidth(problem))
            warmStart = null;

        broadcast.Barrier = warmStart is null ? Tuning.ColdBarrier : Tuning.WarmBarrier;
        for (var block = 0; block < layout.BlockCount; block++)
        {
            if (warmStart is null)
                ZoneStart.Guess(layout.Block(block));
            else
                Recall(problem, layout, block, warmStart);
            ZoneStart.MoveInside(layout.Block(block), broadcast.Barrier);
        }

        foreach (var ahu in ahus)
            StartAhu(problem, layout, ahu, broadcast, warmStart);
        for (var block = 0; block < layout.BlockCount; block++)
            ZoneStart.Centre(layout.Block(block), broadcast);
        WallExchange.Run(problem, layout);
    }

    private static void Recall(Problem problem, ZoneLayout layout, int block, WarmStart warmStart)
    {
        var zones = layout.ZonesOf(block);
        for (var step = 0; step < problem.Horizon; step++)
        {
            var memory = Shifted(problem, warmStart, step);
            for (var lane = 0; lane < zones.Length; lane++)
                ZoneStart.Recall(ref layout.Block(block).Iterates[step], lane, memory[(zones[lane] * ZoneStart.MemoryWidth)..]);
        }
    }

    private static void StartAhu(Problem problem, ZoneLayout layout, AhuCoordinator ahu, Broadcast broadcast, WarmStart? warmStart)
    {
        var zones = problem.Topology.ZonesOf(ahu.Shape.Index);
        for (var step = 0; step < problem.Horizon; step++)
        {
            double flowKgS = 0, warmthKgSK = 0, co2PpmKgS = 0;
            for (var block = layout.SeatOf(zones[0]).Block; block <= layout.SeatOf(zones[^1]).Block; block++)
            {
                var (flow, warmth, co2) = layout.Block(block).Report(step);
                for (var lane = 0; lane < layout.ZonesOf(block).Length; lane++)
                    (flowKgS, warmthKgSK, co2PpmKgS) = (flowKgS + flow[lane], warmthKgSK + warmth[lane], co2PpmKgS + co2[lane]);
            }

            var memory = warmStart is null ? [] : Shifted(problem, warmStart, step)[AhuOffset(problem, ahu.Shape.Index)..];
            ahu.Steps[step].Receive(flowKgS, warmthKgSK, co2PpmKgS);
            ahu.Steps[step].Start(memory, broadcast.Barrier);
            ahu.Steps[step].Announce(broadcast.Signals(ahu.Shape.Index, step));
        }
    }

    /// <summary>What the earlier plan held for a step of this one. Its last step stands in for those beyond it.</summary>
    private static ReadOnlySpan<double> Shifted(Problem problem, WarmStart warmStart, int step) =>
        warmStart.Memory.AsSpan(Math.Min(step + warmStart.StepsAgo, problem.Horizon - 1) * StepWidth(problem));

    private static int StepWidth(Problem problem) => AhuOffset(problem, problem.Building.Ahus.Count);

    private static int AhuOffset(Problem problem, int ahu) => problem.ZoneCount * ZoneStart.MemoryWidth + ahu * AhuStep.MemoryWidth;
}
