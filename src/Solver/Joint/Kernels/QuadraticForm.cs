using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Joint.Kernels;

/// <summary>
/// ½ vᵀ M v, with formulas for entries. The last element of v is 1, so the last column holds the gradient. Rows of the same
/// length are affine forms in the same unknowns.
/// </summary>
internal sealed class QuadraticForm(int unknowns)
{
    private readonly Expr[][] lower = [.. Enumerable.Range(1, unknowns + 1).Select(Zeros)];

    /// <summary>The index of the element that is 1.</summary>
    public int Unit => unknowns;

    public ref Expr this[int row, int column] => ref lower[Math.Max(row, column)][Math.Min(row, column)];

    public static Expr[] Zeros(int count)
    {
        var zeros = new Expr[count];
        Array.Fill(zeros, Expr.Zero);
        return zeros;
    }

    public static Expr Dot(ReadOnlySpan<Expr> left, ReadOnlySpan<Expr> right)
    {
        var sum = Expr.Zero;
        for (var i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    public static Expr[] Column(Expr[][] rows, int column) => Array.ConvertAll(rows, row => row[column]);

    /// <summary>Replaces one unknown of an affine form by another form, in place.</summary>
    public static void Substitute(Expr[] form, int unknown, Expr[] value)
    {
        var coefficient = form[unknown];
        form[unknown] = 0;
        for (var i = 0; i < form.Length; i++)
            form[i] += coefficient * value[i];
    }

    public Expr[] Row(int row) => [.. Enumerable.Range(0, unknowns + 1).Select(column => this[row, column])];

    /// <summary>Adds force × Δ + ½ curvature × Δ², where Δ has some slopes in the unknowns.</summary>
    public void Add(Expr[] slopes, Expr force, Expr curvature)
    {
        for (var row = 0; row < slopes.Length; row++)
        {
            this[row, Unit] += force * slopes[row];
            for (var column = 0; column <= row; column++)
                this[row, column] += curvature * slopes[row] * slopes[column];
        }
    }

    /// <summary>Replaces an unknown by an affine form in the others.</summary>
    public void Substitute(int unknown, Expr[] value)
    {
        var (cross, own) = (Row(unknown), this[unknown, unknown]);
        var moved = cross.Select((entry, i) => entry + own * value[i]).ToArray();
        Update(unknown, (row, column) => moved[row] * value[column] + value[row] * cross[column]);
    }

    /// <summary>One step of LDLᵀ: puts an unknown where the form is stationary in it.</summary>
    /// <param name="sign">That of its curvature. Only rounding can give it the other.</param>
    /// <returns>The unknown as an affine form in the others, and the inverse of its curvature.</returns>
    public (Expr[] Value, Expr Inverse) Eliminate(int unknown, double sign = 1)
    {
        const double LeastCurvature = 1e-30;
        var (cross, inverse) = (Row(unknown), sign / (Expr.Abs(this[unknown, unknown]) + LeastCurvature));
        var value = cross.Select((entry, i) => i == unknown ? 0 : -inverse * entry).ToArray();
        Update(unknown, (row, column) => cross[row] * value[column]);
        return (value, inverse);
    }

    /// <summary>The same form, stored for later kernels.</summary>
    public QuadraticForm KeptBy(KernelBuilder kernel, Frame frame)
    {
        var kept = new QuadraticForm(unknowns);
        for (var row = 0; row <= unknowns; row++)
        {
            for (var column = 0; column <= row && column < unknowns; column++)
                kept[row, column] = kernel.Keep(frame, this[row, column]);
        }

        return kept;
    }

    private void Update(int gone, Func<int, int, Expr> change)
    {
        for (var row = 0; row <= unknowns; row++)
        {
            for (var column = 0; column <= row; column++)
                this[row, column] = row == gone || column == gone ? 0 : this[row, column] + change(row, column);
        }
    }
}
