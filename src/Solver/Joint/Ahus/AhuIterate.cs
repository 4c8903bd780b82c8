using HvacCloud.Solver.Joint.Kernel;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>
/// An AHU's variables in one step, or a Newton step in them. It shares the zones' kernel, and uses its first lane only.
/// </summary>
internal struct AhuIterate
{
    public Lanes Damper;
    public Lanes UnusedShare;
    public Lanes MixPrice;
    public RangeLimit DamperRange;
    public RangeLimit ShareRange;
    public SoftLimit Capacity;

    /// <summary>The coil's cost has a kink at no load, which is a soft limit's shape: past it, the coil cools.</summary>
    public SoftLimit Coil;
    public SoftLimit Floor;

    public void Move(in AhuIterate direction, in StepLength length)
    {
        Damper += length.Primal * direction.Damper;
        UnusedShare += length.Primal * direction.UnusedShare;
        MixPrice += length.Dual * direction.MixPrice;
        DamperRange.Move(direction.DamperRange, length);
        ShareRange.Move(direction.ShareRange, length);
        Capacity.Move(direction.Capacity, length);
        Coil.Move(direction.Coil, length);
        Floor.Move(direction.Floor, length);
    }
}
