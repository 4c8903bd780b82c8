using System.Runtime.CompilerServices;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>The share of a Newton step that is taken: one for the primal variables, one for the multipliers.</summary>
internal readonly record struct StepLength(Lanes Primal, Lanes Dual);

/// <summary>Finds the longest step that keeps every slack and every multiplier positive.</summary>
internal struct Boundary
{
    // The largest share of a slack, and of a multiplier, that the whole step would use up.
    private Lanes slackUsed;
    private Lanes multiplierUsed;

    public readonly StepLength Longest => new(Allowed(slackUsed), Allowed(multiplierUsed));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WatchSlack(Lanes value, Lanes change) => slackUsed = Max(slackUsed, -change / value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WatchMultiplier(Lanes value, Lanes change) => multiplierUsed = Max(multiplierUsed, -change / value);

    private static Lanes Allowed(Lanes used) => All(Tuning.FractionToBoundary) / Max(used, All(Tuning.FractionToBoundary));
}
