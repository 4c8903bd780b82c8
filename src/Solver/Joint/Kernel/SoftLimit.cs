using System.Numerics;
using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Joint.Kernel;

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
    public static SoftLimit Centred(Lanes overshoot, Lanes penalty, Lanes barrier)
    {
        // The smaller part comes first, in a form that subtracts nothing.
        Lanes scale = barrier / penalty, half = 0.5 * Vector.Abs(overshoot);
        var smaller = scale + scale * scale / (Vector.SquareRoot(half * half + scale * scale) + half);
        var slack = smaller + LaneMath.Max(-overshoot, Lanes.Zero);
        return new SoftLimit { Slack = slack, Miss = smaller + LaneMath.Max(overshoot, Lanes.Zero), Multiplier = barrier / slack };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Spring Linearise(Lanes overshoot, Lanes penalty, Lanes barrier, Lanes unit, Lanes scale, double d)
    {
        var room = penalty - Multiplier;
        var give = d * unit * unit / (scale + Tuning.DY * Multiplier * unit);
        var inverse = Lanes.One / (Slack * room + Miss * Multiplier + give * Multiplier * room);
        var stiffness = Multiplier * room * inverse;
        return new Spring(Multiplier + stiffness * overshoot + barrier * (room - Multiplier) * inverse, stiffness);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly SoftLimit Direction(Lanes newMultiplier, Lanes penalty, Lanes barrier, ref Boundary boundary)
    {
        Lanes room = penalty - Multiplier, change = newMultiplier - Multiplier;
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
