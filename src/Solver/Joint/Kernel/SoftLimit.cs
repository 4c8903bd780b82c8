using System.Numerics;
using System.Runtime.CompilerServices;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>What a <see cref="SoftLimit"/> charges for each unit of a miss, and the scale of its quantity.</summary>
internal readonly record struct Penalty(Lanes PerUnit, Lanes Give, Lanes UsualMultiplier)
{
    public static Penalty Of(double perUnit, Lanes typicalChange, Lanes costScale) =>
        new(All(perUnit), Tuning.Give * typicalChange, costScale / typicalChange);
}

/// <summary>
/// The cost penalty × max(0, overshoot), as overshoot = miss − slack with both parts positive. The multiplier lies between 0 and
/// the penalty; on the central path, slack × multiplier = miss × (penalty − multiplier) = barrier.
/// </summary>
internal struct SoftLimit
{
    public Lanes Slack;
    public Lanes Miss;
    public Lanes Multiplier;

    /// <summary>The point of the central path that has a given overshoot.</summary>
    public static SoftLimit Centred(Lanes overshoot, in Penalty penalty, Lanes barrier)
    {
        // The smaller part comes first, in a form that subtracts nothing.
        Lanes scale = barrier / penalty.PerUnit, half = 0.5 * Abs(overshoot);
        var smaller = scale + scale * scale / (Vector.SquareRoot(half * half + scale * scale) + half);
        var slack = smaller + Max(-overshoot, Lanes.Zero);
        return new SoftLimit { Slack = slack, Miss = smaller + Max(overshoot, Lanes.Zero), Multiplier = barrier / slack };
    }

    /// <summary>
    /// The spring gives way in proportion to its multiplier's relative change. That leaves the solution where it is, but a
    /// thousandth of a kelvin across a wall no longer swings the multiplier of a box at its limit through its whole range.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Spring Linearise(Lanes overshoot, in Penalty penalty, Lanes barrier)
    {
        Lanes room = penalty.PerUnit - Multiplier, level = penalty.UsualMultiplier + Multiplier;
        var inverse = level / (level * (Slack * room + Miss * Multiplier) + penalty.Give * Multiplier * room);
        var stiffness = Multiplier * room * inverse;
        return new Spring(Multiplier + stiffness * overshoot + barrier * (room - Multiplier) * inverse, stiffness);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly SoftLimit Direction(Lanes newMultiplier, in Penalty penalty, Lanes barrier, ref Boundary boundary)
    {
        Lanes room = penalty.PerUnit - Multiplier, change = newMultiplier - Multiplier;
        var slackChange = (barrier - Slack * change) / Multiplier - Slack;
        var missChange = (barrier + Miss * change) / room - Miss;
        boundary.WatchSlack(Slack, slackChange);
        boundary.WatchSlack(Miss, missChange);
        boundary.WatchMultiplier(Multiplier, change);
        boundary.WatchMultiplier(room, -change);
        return new SoftLimit { Slack = slackChange, Miss = missChange, Multiplier = change };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Move(in SoftLimit direction, in StepLength length)
    {
        Slack += length.Primal * direction.Slack;
        Miss += length.Primal * direction.Miss;
        Multiplier += length.Dual * direction.Multiplier;
    }
}
