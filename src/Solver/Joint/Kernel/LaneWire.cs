using System.Runtime.InteropServices;
using HvacCloud.Solver.Execution;

namespace HvacCloud.Solver.Joint.Kernel;

internal static class LaneWire
{
    /// <summary>
    /// Passes one lane of structs that hold nothing but lanes, so a message does not depend on the vector's width.
    /// </summary>
    public static void PassLane<T>(this Wire wire, Span<T> values, int lane)
        where T : struct
    {
        foreach (ref var lanes in MemoryMarshal.Cast<T, Lanes>(values))
            wire.Pass(ref LaneMath.Lane(ref lanes, lane));
    }
}
