using System.Runtime.CompilerServices;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>Hands each zone its neighbours' temperatures and costates, between two iterations.</summary>
internal static class WallExchange
{
    [MethodImpl(Jit.Hot)]
    public static void Run(Problem problem, ZoneLayout layout)
    {
        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            var (block, lane) = layout.SeatOf(zone);
            var walls = layout.Block(block).Walls;
            foreach (ref var wall in walls.AsSpan())
                Lane(ref wall.InflowKw, lane) = Lane(ref wall.CostPerK, lane) = 0;

            foreach (var (neighbour, kwPerK) in problem.Topology.NeighboursOf(zone))
            {
                var seat = layout.SeatOf(neighbour);
                var other = layout.Block(seat.Block).Walls;
                for (var step = 0; step < walls.Length; step++)
                {
                    Lane(ref walls[step].InflowKw, lane) += kwPerK * Lane(ref other[step].MeanTempC, seat.Lane);
                    Lane(ref walls[step].CostPerK, lane) += kwPerK * Lane(ref other[step].HeatCostate, seat.Lane);
                }
            }
        }
    }
}
