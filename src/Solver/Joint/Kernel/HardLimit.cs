using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>A limit's term in the Newton system, once its slacks are eliminated.</summary>
internal readonly record struct Spring(Lanes Force, Lanes Stiffness)
{
    /// <summary>The limit's multiplier after a step toward it, or past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes After(Lanes approach) => Force + Stiffness * approach;
}

/// <summary>A linear limit that the iterates always keep, so that its slack follows from them.</summary>
internal struct HardLimit
{
    public Lanes Multiplier;

    /// <summary>On the central path: slack × multiplier = barrier.</summary>
    public static HardLimit Centred(Lanes slack, Lanes barrier) => new() { Multiplier = barrier / slack };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Spring Linearise(Lanes slack, Lanes barrier)
    {
        var inverse = Lanes.One / slack;
        return new Spring(barrier * inverse, Multiplier * inverse);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly HardLimit Direction(Lanes slack, Lanes slackChange, Lanes barrier, ref Boundary boundary)
    {
        var change = (barrier - Multiplier * slackChange) / slack - Multiplier;
        boundary.WatchSlack(slack, slackChange);
        boundary.WatchMultiplier(Multiplier, change);
        return new HardLimit { Multiplier = change };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(in HardLimit direction, in StepLength length) => Multiplier += length.Dual * direction.Multiplier;
}
