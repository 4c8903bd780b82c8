using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// How far an iterate is from optimal: its largest scaled defect, its largest scaled slope, and its duality gap.
/// </summary>
internal readonly record struct Residuals(double Primal, double Dual, double Gap)
{
    public static Residuals operator +(Residuals left, Residuals right) =>
        new(Math.Max(left.Primal, right.Primal), Math.Max(left.Dual, right.Dual), left.Gap + right.Gap);
}

/// <summary>The shares of a Newton step that are taken in the unknowns and in the multipliers.</summary>
internal readonly record struct StepLength(double Primal, double Dual)
{
    public static StepLength Whole => new(1, 1);

    /// <summary>
    /// The fraction-to-the-boundary rule, from the largest shares of a slack and a multiplier that the step uses up.
    /// </summary>
    public static StepLength Within(double slackUsed, double multiplierUsed) =>
        new(Math.Min(1, Settings.FractionToBoundary / slackUsed), Math.Min(1, Settings.FractionToBoundary / multiplierUsed));

    public StepLength AtMost(StepLength other) => new(Math.Min(Primal, other.Primal), Math.Min(Dual, other.Dual));
}

/// <summary>Instances of one program that do not depend on each other, such as an AHU's stages, and their records.</summary>
internal sealed class Batch
{
    private readonly BarrierStage kernels;
    private readonly Records iterates, scratch, summaries;
    private readonly double[] shared;

    public Batch(BarrierStage kernels, int count)
    {
        var records = (count + Lanes.Count - 1) / Lanes.Count;
        (this.kernels, Count, shared) = (kernels, count, new double[kernels.Shared.Length]);
        (iterates, scratch) = (new(kernels.Iterate.Length, records), new(kernels.Scratch.Length, records));
        summaries = new(kernels.Summary.Length, records);
    }

    public int Count { get; }

    public Column this[Expr symbol] =>
        kernels.Iterate.Holds(symbol) ? new(iterates, kernels.Iterate.OffsetOf(symbol))
        : kernels.Scratch.Holds(symbol) ? new(scratch, kernels.Scratch.OffsetOf(symbol))
        : new(summaries, kernels.Summary.OffsetOf(symbol));

    public ref double Shared(Expr symbol) => ref shared[kernels.Shared.OffsetOf(symbol)];

    public void Run(Kernel kernel)
    {
        for (var record = 0; record < iterates.Count; record++)
            kernel(ref iterates[record], ref scratch[record], ref summaries[record], ref shared[0]);
    }

    /// <summary>Runs the kernel that builds the quadratic model.</summary>
    public Residuals Measure(Kernel condense)
    {
        for (var record = 0; record < summaries.Count; record++)
            summaries.Span(record).Clear();
        Run(condense);

        var (primal, dual, gap, all) =
            (this[kernels.PrimalResidual], this[kernels.DualResidual], this[kernels.Gap], default(Residuals));
        for (var i = 0; i < Count; i++)
            all += new Residuals(primal[i], dual[i], gap[i]);
        return all;
    }

    /// <summary>Completes the Newton step.</summary>
    /// <returns>The longest that the limits allow.</returns>
    public StepLength Direct()
    {
        Run(kernels.Direct);
        var (slackUsed, multiplierUsed, longest) = (this[kernels.SlackUsed], this[kernels.MultiplierUsed], StepLength.Whole);
        for (var i = 0; i < Count; i++)
            longest = longest.AtMost(StepLength.Within(slackUsed[i], multiplierUsed[i]));
        return longest;
    }

    public void Move(StepLength length)
    {
        var (primal, dual) = (this[kernels.PrimalStep], this[kernels.DualStep]);
        for (var i = 0; i < Count; i++)
            (primal[i], dual[i]) = (length.Primal, length.Dual);
        Run(kernels.Move);
    }

    public void Pass(Wire wire)
    {
        wire.Pass(shared);
        for (var i = 0; i < Count; i++)
        {
            wire.PassLane(iterates.Span(i / Lanes.Count), i % Lanes.Count);
            wire.PassLane(scratch.Span(i / Lanes.Count), i % Lanes.Count);
        }
    }
}
