using HvacCloud.Solver.Joint.Kernel;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>
/// The Newton system of one AHU over the horizon. The zones answer in signals, which are functions of the AHU's unknowns, so
/// their part is Jᵀ S J, with S the summed slopes and J the signals' derivatives.
/// </summary>
internal sealed class AhuSystem
{
    private const int JacobianSize = Unknown.Count * Signal.Count;

    private readonly AhuShape shape;
    private readonly int unknownCount;
    private readonly int[] rows;
    private readonly double[] jacobians;
    private readonly SaddleSystem system;

    public AhuSystem(AhuShape shape, int horizon)
    {
        this.shape = shape;
        unknownCount = shape.HasFloor ? Unknown.Count : Unknown.CountWithoutFloor;
        jacobians = new double[horizon * JacobianSize];
        rows = new int[horizon * unknownCount];
        var priceRows = horizon * Enumerable.Range(0, unknownCount).Count(Unknown.IsPrice);
        for (int i = 0, price = 0, decision = priceRows; i < rows.Length; i++)
            rows[i] = Unknown.IsPrice(i % unknownCount) ? price++ : decision++;
        system = new SaddleSystem(priceRows, rows.Length);
    }

    /// <returns>False when the system holds something that is not a number.</returns>
    public bool Solve(AhuStep[] steps, ReadOnlySpan<double> totals, double barrier, double damping)
    {
        for (var step = 0; step < steps.Length; step++)
        {
            steps[step].Differentiate(jacobians.AsSpan(step * JacobianSize, JacobianSize));
            SetAnswers(step, totals);
            for (var earlier = 0; earlier <= step; earlier++)
                SetSlopes(step, earlier, totals);
            steps[step].AddOwnTerms(system, RowsOf(step), barrier, damping);
        }

        return system.Solve();
    }

    /// <summary>Reads one step of the solution, both in unknowns and in signals.</summary>
    public void Read(int step, Span<double> unknowns, Span<double> signals)
    {
        signals.Clear();
        for (var unknown = 0; unknown < unknownCount; unknown++)
        {
            unknowns[unknown] = system.Values[RowsOf(step)[unknown]];
            var slopes = Jacobian(step, unknown);
            for (var signal = 0; signal < slopes.Length; signal++)
                signals[signal] += unknowns[unknown] * slopes[signal];
        }
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private ReadOnlySpan<int> RowsOf(int step) => rows.AsSpan(step * unknownCount, unknownCount);

    private ReadOnlySpan<double> Jacobian(int step, int unknown) =>
        jacobians.AsSpan(step * JacobianSize + unknown * Signal.Count, shape.SignalCount);

    private void SetAnswers(int step, ReadOnlySpan<double> totals)
    {
        Span<double> answers = stackalloc double[Signal.Count];
        for (var signal = 0; signal < shape.SignalCount; signal++)
            answers[signal] = ExactSum.Read(totals, step * shape.SignalCount + signal);
        for (var unknown = 0; unknown < unknownCount; unknown++)
            system.Values[RowsOf(step)[unknown]] = -Dot(Jacobian(step, unknown), answers);
    }

    private void SetSlopes(int step, int earlier, ReadOnlySpan<double> totals)
    {
        var count = shape.SignalCount;
        Span<double> slopes = stackalloc double[Signal.Count * Signal.Count];
        for (var answer = 0; answer < count; answer++)
        {
            for (var signal = 0; signal < count; signal++)
            {
                int row = step * count + answer, column = earlier * count + signal;
                slopes[answer * count + signal] = ExactSum.Read(totals, shape.RowStart(Math.Max(row, column)) + Math.Min(row, column));
            }
        }

        Span<double> byUnknown = stackalloc double[Signal.Count];
        for (var cause = 0; cause < unknownCount; cause++)
        {
            for (var answer = 0; answer < count; answer++)
                byUnknown[answer] = Dot(Jacobian(earlier, cause), slopes[(answer * count)..]);
            for (var effect = 0; effect < unknownCount; effect++)
                system[RowsOf(step)[effect], RowsOf(earlier)[cause]] = Dot(Jacobian(step, effect), byUnknown);
        }
    }
}
