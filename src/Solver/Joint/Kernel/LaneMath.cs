global using Lanes = System.Numerics.Vector<double>;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>
/// Arithmetic on several zones at once, one to a lane. Lanes never mix, and nothing is fused or approximated, so a zone gets
/// the same bits in any lane, at any vector width.
/// </summary>
internal static class LaneMath
{
    public static Lanes All(double value) => new(value);

    public static Lanes Max(Lanes a, Lanes b) => Vector.MaxNative(a, b);

    public static Lanes Min(Lanes a, Lanes b) => Vector.MinNative(a, b);

    public static Lanes Abs(Lanes value) => Vector.Abs(value);

    public static Lanes Clamp(Lanes value, Lanes low, Lanes high) => Min(Max(value, low), high);

    /// <summary>Keeps a value a share of a range's width away from both its ends.</summary>
    public static Lanes Inside(Lanes value, Lanes low, Lanes high, double margin) =>
        Clamp(value, low + margin * (high - low), high - margin * (high - low));

    public static ref double Lane(ref Lanes lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane);
}
