namespace HvacCloud.Solver.Qp;

/// <summary>
/// One row's part of the interior point: aᵀx + slack − excess = bound. The slack is complementary to the multiplier, and
/// a soft row's excess to the headroom, which is the penalty less the multiplier. All four leave the Newton system in closed
/// form, so a soft row costs no variable.
/// </summary>
internal struct RowIterate
{
    private bool hasSlack, hasExcess;
    private double slack, excess, headroom;
    private double slackStep, excessStep, multiplierStep;
    private double slackError, excessError;
    private double overMultiplier, overHeadroom, reducedResidual;

    /// <summary>The factor that brings the row's largest coefficient to one.</summary>
    public double Scale { get; private init; }

    public double Multiplier { get; private set; }

    public double Residual { get; private set; }

    /// <summary>The row's weight in the Newton matrix.</summary>
    public double Weight { get; private set; }

    public readonly int ComplementarityPairs => (hasSlack ? 1 : 0) + (hasExcess ? 1 : 0);

    /// <summary>A well-centred start for x = 0.</summary>
    public static RowIterate Start(in QpRow row, double scale, double costScale)
    {
        if (row.IsEquality)
            return new RowIterate { Scale = scale };

        double bound = scale * row.Bound, penalty = costScale * row.Penalty / scale;
        var start = new RowIterate { Scale = scale, hasSlack = true, slack = Math.Max(1, Math.Abs(bound)) };
        start.Multiplier = Math.Min(bound > 1 ? 1 / bound : 1, penalty / 2);
        if (double.IsFinite(penalty))
        {
            start.hasExcess = true;
            start.headroom = penalty - start.Multiplier;
            start.excess = Math.Max(-bound, Math.Min(1, 1 / start.headroom));
        }

        return start;
    }

    /// <param name="overBound">aᵀx − bound, scaled.</param>
    public void Linearise(double overBound, double damping)
    {
        Residual = overBound + slack - excess;
        overMultiplier = hasSlack ? 1 / Multiplier : 0;
        overHeadroom = hasExcess ? 1 / headroom : 0;
        Weight = 1 / (slack * overMultiplier + excess * overHeadroom + damping);
        slackStep = excessStep = multiplierStep = 0;
    }

    /// <summary>Aims both products at a target, allowing for the second-order error of the step found before.</summary>
    /// <returns>The row's share of the Newton system's right-hand side.</returns>
    public double RightHandSide(double target)
    {
        slackError = slack * Multiplier + slackStep * multiplierStep - target;
        excessError = excess * headroom - excessStep * multiplierStep - target;
        reducedResidual = Residual - slackError * overMultiplier + excessError * overHeadroom;
        return Weight * reducedResidual;
    }

    /// <summary>Finds the row's own step from aᵀΔx, and shortens <paramref name="length"/> to keep all four positive.</summary>
    public void BackSubstitute(double rowStep, ref double length)
    {
        multiplierStep = Weight * (rowStep + reducedResidual);
        if (hasSlack)
        {
            slackStep = -(slackError + slack * multiplierStep) * overMultiplier;
            KeepPositive(slack, slackStep, ref length);
            KeepPositive(Multiplier, multiplierStep, ref length);
        }

        if (hasExcess)
        {
            excessStep = (excess * multiplierStep - excessError) * overHeadroom;
            KeepPositive(excess, excessStep, ref length);
            KeepPositive(headroom, -multiplierStep, ref length);
        }
    }

    /// <summary>The row's share of the duality gap after a step of some length.</summary>
    public readonly double Gap(double length) =>
        (slack + length * slackStep) * (Multiplier + length * multiplierStep)
        + (excess + length * excessStep) * (headroom - length * multiplierStep);

    public void Advance(double length)
    {
        slack += length * slackStep;
        excess += length * excessStep;
        Multiplier += length * multiplierStep;
        headroom -= length * multiplierStep;
    }

    private static void KeepPositive(double value, double step, ref double length)
    {
        if (value + length * step < 0)
            length = -value / step;
    }
}
