namespace HvacCloud.Solver.Joint;

/// <summary>
/// Every setting of the method. None has a unit: costs count in what an agent's full flow usually costs through a step, and
/// flows in its size.
/// </summary>
internal static class Tuning
{
    /// <summary>The barrier weight μ at a start without memory.</summary>
    public const double ColdBarrier = 0.1;

    /// <summary>μ at a start from the plan before.</summary>
    public const double WarmBarrier = 2e-3;

    public const double MostBarrier = 0.3;

    /// <summary>The last μ, as a share of the plan's own cost: free cooling can make that far less than the usual one.</summary>
    public const double FinalBarrierShare = 1e-4;
    public const double LeastFinalBarrier = 1e-7;
    public const double MostFinalBarrier = 2e-5;

    /// <summary>What is left of μ after a whole step.</summary>
    public const double BarrierShrink = 0.3;

    /// <summary>
    /// A mean step shorter than this has run into limits that were not foreseen, and μ grows to get clear of them.
    /// </summary>
    public const double JammedStep = 0.2;
    public const double BarrierGrowth = 3;

    /// <summary>How much of the way to a limit one step may go.</summary>
    public const double FractionToBoundary = 0.95;

    /// <summary>How far inside its limits a decision starts, in multiples of μ, and at most.</summary>
    public const double StartMargin = 3;
    public const double MostStartMargin = 0.2;

    /// <summary>Likewise for a state, in its <see cref="Typical"/> change.</summary>
    public const double StateStartMargin = 10;

    /// <summary>The proximal weight on every decision.</summary>
    public const double Damping = 0.3;

    /// <summary>Damping grows when the search jams after this many rounds, and in each iteration at the last μ.</summary>
    public const int OpeningRounds = 12;
    public const double JammedDampingGrowth = 2;
    public const double FinalDampingGrowth = 1.3;
    public const double MostDampingGrowth = 64;

    /// <summary>
    /// The weights of the convex stand-ins for the curvature of flow × state, and of flow × the supply air's quality.
    /// </summary>
    public const double StateCurvature = 0.3;
    public const double SupplyCurvature = 0.5;

    /// <summary>
    /// How far a soft limit gives way, in its typical change, before its multiplier doubles within one iteration.
    /// </summary>
    public const double Give = 0.5;

    /// <summary>The search has converged when, at the last μ, a whole step would move the decisions by less than this.</summary>
    public const double Tolerance = 2e-3;
    public const double LeastFinalStep = 0.5;

    /// <summary>
    /// Past this many rounds, what is left is mostly a slow drift between plans of nearly equal cost, and both the tolerance
    /// and the last μ ease: the first by its own size every so many rounds.
    /// </summary>
    public const int PatientRounds = 40;
    public const double EasingRounds = 8;

    public const int MostRounds = 160;

    /// <summary>A decision this near its lower limit, as a share of the box's size, is put on it.</summary>
    public const double Trace = 2e-4;

    public static double StartMarginAt(double barrier) => Math.Min(MostStartMargin, StartMargin * barrier);
}

/// <summary>The usual sizes of things in a building, which put quantities of different units on one scale.</summary>
internal static class Typical
{
    /// <summary>Between a room and its supply air.</summary>
    public const double WarmthK = 10;
    public const double TempChangeK = 1;
    public const double Co2ChangePpm = 100;
    public const double SupplyCo2RangePpm = 1000;

    /// <summary>As shares of an agent's full flow.</summary>
    public const double Load = 0.3;
    public const double FlowChange = 0.05;
    public const double Trickle = 0.02;
}
