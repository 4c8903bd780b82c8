using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>The two hard limits of one decision.</summary>
internal struct RangeLimit
{
    /// <summary>
    /// Added to the top of every range, in its own unit, so that one that is a single point still has an inside.
    /// </summary>
    public const double Sliver = 1e-7;

    private HardLimit bottom;
    private HardLimit top;

    public static RangeLimit Centred(Lanes value, Lanes low, Lanes high, Lanes barrier) =>
        new() { bottom = HardLimit.Centred(value - low, barrier), top = HardLimit.Centred(high - value, barrier) };

    /// <summary>Both limits as one spring, whose force pushes the decision down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Spring Linearise(Lanes value, Lanes low, Lanes high, Lanes barrier)
    {
        Spring up = bottom.Linearise(value - low, barrier), down = top.Linearise(high - value, barrier);
        return new Spring(down.Force - up.Force, down.Stiffness + up.Stiffness);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly RangeLimit Direction(
        Lanes value, Lanes low, Lanes high, Lanes change, Lanes barrier, ref Boundary boundary) => new()
        {
            bottom = bottom.Direction(value - low, change, barrier, ref boundary),
            top = top.Direction(high - value, -change, barrier, ref boundary),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(in RangeLimit direction, in StepLength length)
    {
        bottom.Move(direction.bottom, length);
        top.Move(direction.top, length);
    }
}
