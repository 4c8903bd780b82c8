namespace HvacCloud.Solver.Joint;

/// <summary>
/// Every setting of the method. None has a unit: costs count in what a stage's full flow usually costs, and unknowns in their
/// scales.
/// </summary>
internal static class Settings
{
    /// <summary>The barrier parameter μ at a start without memory.</summary>
    public const double ColdBarrier = 0.1;

    /// <summary>μ at a start from the plan before.</summary>
    public const double WarmBarrier = 1e-3;

    /// <summary>μ once the fans are rounded.</summary>
    public const double RoundedBarrier = 3e-4;

    public const double MostBarrier = 0.3;

    /// <summary>What is left of μ after a whole step.</summary>
    public const double BarrierShrink = 0.2;

    /// <summary>
    /// A mean step shorter than this has run into limits that were not foreseen, and μ grows to get clear of them.
    /// </summary>
    public const double ShortStep = 0.2;
    public const double BarrierGrowth = 1.5;

    /// <summary>How much of the way to a limit one step may go.</summary>
    public const double FractionToBoundary = 0.98;

    /// <summary>A limit starts with at most this multiplier, plus a share of the one that it had in the solve before.</summary>
    public const double StartingMultiplier = 0.2;
    public const double RememberedShare = 0.7;

    /// <summary>A decision starts no further inside its bounds than this share of its range.</summary>
    public const double MostStartingMargin = 0.2;

    /// <summary>The proximal weight on every decision.</summary>
    public const double Damping = 0.15;
    public const double MostDamping = 20;

    /// <summary>Its share on a zone's temperature, which the neighbours feel only an iteration later.</summary>
    public const double WallDamping = 0.3;

    /// <summary>The weight of the positive curvature that stands in for a product of two unknowns.</summary>
    public const double CrossCurvature = 0.3;

    /// <summary>Of an unknown that may have no other, so that it can be eliminated.</summary>
    public const double LeastCurvature = 1e-3;

    /// <summary>Of a decision that is fixed, so that it does not move.</summary>
    public const double FixedCurvature = 1e20;

    /// <summary>How far a zone's limit yields, in its scale, before its multiplier doubles within one iteration.</summary>
    public const double ZoneRegularisation = 0.2;

    /// <summary>Zones that circle across a wall do so in their multipliers too, and then get up to this much.</summary>
    public const double MostZoneRegularisation = 4;

    /// <summary>With a larger primal residual the zones do not circle. They still need their multipliers to grow.</summary>
    public const double MostCirclingResidual = 0.25;

    /// <summary>Once the zones have settled it only keeps idle multipliers from falling, and so shrinks again.</summary>
    public const double LeastZoneRegularisation = 0.005;
    public const double SettledResidual = 0.005;

    /// <summary>No wall shakes the limits of an AHU or of the meter, so they need less.</summary>
    public const double AhuRegularisation = 0.02;
    public const double PeakRegularisation = 0.02;

    /// <summary>A plan is solved when no scaled residual is larger, and almost solved within four times as much.</summary>
    public const double Tolerance = 5e-2;
    public const double LooseTolerance = 4 * Tolerance;

    /// <summary>The duality gap, as a share of the plan's cost, counts this many times in the residual.</summary>
    public const double GapWeight = 20;

    /// <summary>A large change in the meter's power, as a share of what the AHUs usually draw at full flow.</summary>
    public const double PeakScale = 0.1;

    /// <summary>The share of a peak's price that one stage usually bears.</summary>
    public const double PeakPriceShare = 0.1;

    /// <summary>μ goes no lower than where the duality gap is this share of what is tolerated.</summary>
    public const double FinalGapShare = 0.5;

    /// <summary>
    /// Walls lag by an iteration, which can keep zones circling between plans of equal cost. Damping ends that.
    /// </summary>
    public const double DampingGrowth = 1.3;

    /// <summary>The zones are taken to circle when an iteration leaves more than this share of the primal residual.</summary>
    public const double LeastContraction = 0.8;

    /// <summary>A plan that costs next to nothing has its gap measured against this share of the usual cost.</summary>
    public const double LeastCost = 2e-3;

    /// <summary>That of a solve which only serves to round the fans.</summary>
    public const double RelaxedTolerance = 0.2;

    /// <summary>Short steps are usual in so many first iterations. Later ones raise the damping.</summary>
    public const int OpeningIterations = 6;

    public const int MostIterations = 150;

    /// <summary>After this many iterations, a plan that is almost solved is taken.</summary>
    public const int PatientIterations = 100;
}
