using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Joint.Kernels;

/// <summary>
/// One limit under the barrier: excess = miss − slack, with both parts positive. On the central path, slack × multiplier =
/// miss × (price − multiplier) = barrier. A hard limit has no miss, and a bound's slack is not stored, since it follows from its
/// decision.
/// </summary>
internal sealed class Inequality
{
    private readonly Expr barrier, usualMultiplier, slack;
    private readonly (Expr Size, Expr Price)? miss;
    private readonly bool isBound;

    /// <param name="barrier">μ, in the stage's units of cost.</param>
    public Inequality(Limit limit, bool isBound, Frame iterate, Expr costScale, Expr barrier)
    {
        (this.isBound, this.barrier, Scale, usualMultiplier) = (isBound, barrier, limit.Scale, costScale / limit.Scale);

        // Where it does not apply it is a constant well inside, so that all lanes run the same instructions.
        Excess = Expr.IfPositive(limit.Applies, limit.Excess, -limit.Scale);
        (Multiplier, slack) = (iterate.Add(), isBound ? -Excess : iterate.Add());
        if (limit.Price is { } price)
            miss = (iterate.Add(), Expr.IfPositive(limit.Applies, price, usualMultiplier));
    }

    public Expr Excess { get; }

    public Expr Scale { get; }

    public Expr Multiplier { get; }

    /// <summary>How far the limit is passed, beyond the miss that is paid for.</summary>
    public Expr Infeasibility => isBound ? 0 : (Excess - (miss?.Size ?? 0)) / Scale;

    /// <summary>
    /// What the limit adds to the duality gap, counting the true slack where that is larger than the stored one.
    /// </summary>
    public Expr Complementarity =>
        Multiplier * Expr.Max(slack, (miss?.Size ?? 0) - Excess) + (miss is var (size, price) ? size * (price - Multiplier) : 0);

    /// <summary>How near the limit a solve may start: nearer where the solve before found a large multiplier.</summary>
    public Expr StartingSlack =>
        barrier / (Settings.StartingMultiplier * usualMultiplier + Settings.RememberedShare * Multiplier);

    /// <summary>Puts it on the central path, inside the limit unless the solve before had to miss it.</summary>
    public void Centre(KernelBuilder kernel)
    {
        var inside = isBound ? Excess : Expr.Min(Excess, -StartingSlack);
        var centredSlack = -inside;
        if (miss is var (size, price))
        {
            // The smaller part comes first, in a form that subtracts nothing.
            Expr excess = Expr.IfPositive(2 * Multiplier - price, Excess, inside);
            Expr width = barrier / price, half = 0.5 * Expr.Abs(excess);
            var smaller = width + width * width / (Expr.Sqrt(half * half + width * width) + half);
            centredSlack = smaller + Expr.Max(-excess, 0);
            kernel.Set(size, smaller + Expr.Max(excess, 0));
        }

        if (!isBound)
            kernel.Set(slack, centredSlack);
        kernel.Set(Multiplier, barrier / centredSlack);
    }

    /// <summary>
    /// Eliminates the slack and the miss: the new multiplier is force + curvature × Δexcess. Dual regularisation bounds the
    /// curvature. That leaves the solution where it is, but a thousandth of a kelvin across a wall no longer swings the
    /// multiplier of a box at its limit through its whole range.
    /// </summary>
    public (Expr Force, Expr Curvature) Condense(Expr regularisation)
    {
        if (isBound)
            return (barrier / slack, Multiplier / slack);

        var (size, room) = miss is var (missed, price) ? (missed, price - Multiplier) : (Expr.Zero, Expr.One);
        var level = usualMultiplier + Multiplier;
        var inverse = level / (level * (slack * room + size * Multiplier) + regularisation * Scale * Multiplier * room);
        var curvature = Multiplier * room * inverse;
        return (Multiplier + curvature * Excess + barrier * (miss is null ? 1 : room - Multiplier) * inverse, curvature);
    }

    /// <summary>Completes the Newton step from the new multiplier and the change in the excess.</summary>
    public void Direct(Expr newMultiplier, Expr excessChange, NewtonStep step)
    {
        var change = newMultiplier - Multiplier;
        step.AddDual(Multiplier, change, positive: true);
        if (isBound)
            step.KeepPositive(slack, -excessChange);
        else
            step.AddPrimal(slack, (barrier - slack * change) / Multiplier - slack, positive: true);

        if (miss is not var (size, price))
            return;
        step.AddPrimal(size, (barrier + size * change) / (price - Multiplier) - size, positive: true);
        step.KeepPositive(price - Multiplier, -change, dual: true);
    }
}

/// <summary>
/// The changes of a Newton step, and the largest share of a slack and of a multiplier that the whole step uses up.
/// </summary>
internal sealed class NewtonStep
{
    public List<(Expr Symbol, Expr Change, bool IsDual)> Changes { get; } = [];

    public Expr SlackUsed { get; private set; } = 0;

    public Expr MultiplierUsed { get; private set; } = 0;

    public void AddPrimal(Expr symbol, Expr change, bool positive = false) => Add(symbol, change, positive, dual: false);

    public void AddDual(Expr symbol, Expr change, bool positive = false) => Add(symbol, change, positive, dual: true);

    public void KeepPositive(Expr value, Expr change, bool dual = false)
    {
        if (dual)
            MultiplierUsed = Expr.Max(MultiplierUsed, -change / value);
        else
            SlackUsed = Expr.Max(SlackUsed, -change / value);
    }

    private void Add(Expr symbol, Expr change, bool positive, bool dual)
    {
        Changes.Add((symbol, change, dual));
        if (positive)
            KeepPositive(symbol, change, dual);
    }
}
