using System.Numerics;
using System.Runtime.CompilerServices;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernel;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>Takes a run of zones through a round, block by block, and sums their shares for each AHU.</summary>
internal sealed class ZoneWorker : IZoneWorker
{
    private readonly ZoneLayout layout;
    private readonly Broadcast broadcast;
    private readonly ZoneSystem system;
    private readonly ZoneResponse response;
    private readonly ZoneMove move;
    private readonly ExactSum[] sums;

    public ZoneWorker(ZoneLayout layout, Broadcast broadcast, int horizon)
    {
        this.layout = layout;
        this.broadcast = broadcast;
        system = new ZoneSystem(horizon);
        response = new ZoneResponse(system, horizon);
        move = new ZoneMove(system, horizon);
        sums = new ExactSum[layout.Shapes.Max(shape => shape.SumCount)];
    }

    public void Solve(ZoneRange zones, Span<double> totals)
    {
        if (zones.Count == 0)
            return;

        var last = layout.SeatAt(zones.End - 1).Block;
        for (var index = layout.SeatAt(zones.First).Block; index <= last; index++)
        {
            var block = layout.Block(index);
            system.Solve(block, broadcast);
            if (broadcast.Moving)
                Move(block, LanesWithin(zones, index));
            else
                response.AddTo(sums, block, LanesWithin(zones, index));

            if (index == last || layout.Block(index + 1).Shape != block.Shape)
                Flush(block.Shape, totals[block.Shape.FirstTotal..]);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Move(ZoneBlock block, Lanes counted)
    {
        move.Take(block, broadcast);
        for (var step = 0; step < block.Iterates.Length; step++)
        {
            var (flowKgS, warmthKgSK, co2PpmKgS) = block.Report(step);
            var answers = sums.AsSpan(step * block.Shape.SignalCount);
            answers[Signal.FlowPrice].Add(counted & flowKgS);
            answers[Signal.WarmthPrice].Add(counted & warmthKgSK);
            answers[Signal.Co2Price].Add(counted & co2PpmKgS);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Flush(AhuShape shape, Span<double> totals)
    {
        var used = sums.AsSpan(0, broadcast.Moving ? shape.Size : shape.SumCount);
        for (var i = 0; i < used.Length; i++)
            used[i].AddTo(totals, i);
        used.Clear();
    }

    /// <summary>A mask of a block's lanes that hold zones of the range. The others compute too, but count for nothing.</summary>
    private Lanes LanesWithin(ZoneRange zones, int block)
    {
        var first = layout.FirstPositionOf(block);
        var end = Math.Min(zones.End, first + layout.ZonesOf(block).Length);
        var positions = All(first) + Lanes.Indices;
        return Vector.GreaterThanOrEqual<double>(positions, All(zones.First)) & Vector.LessThan<double>(positions, All(end));
    }
}
