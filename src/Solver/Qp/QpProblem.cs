namespace HvacCloud.Solver.Qp;

/// <summary>One constraint on a run of neighbouring variables: aᵀx = bound, or aᵀx ≤ bound.</summary>
/// <param name="First">The index of the variable that the first coefficient belongs to.</param>
/// <param name="Penalty">What each unit above the bound costs; infinite where the bound is hard.</param>
internal readonly record struct QpRow(int First, int Length, double Bound, double Penalty, bool IsEquality);

/// <summary>
/// Minimise ½ xᵀPx + qᵀx, with P positive semidefinite, subject to rows. No entry of P and no row joins two variables
/// that lie further apart than the bandwidth. A problem is cleared and filled again without allocating.
/// </summary>
internal sealed class QpProblem(int variables, int bandwidth, int mostRows)
{
    private readonly QpRow[] rows = new QpRow[mostRows];
    private readonly double[] coefficients = new double[mostRows * (bandwidth + 1)];

    public int Variables => variables;

    public int Bandwidth => bandwidth;

    public int MostRows => rows.Length;

    public int RowCount { get; private set; }

    /// <summary>P.</summary>
    public BandMatrix Quadratic { get; } = new(variables, bandwidth);

    /// <summary>q.</summary>
    public double[] Linear { get; } = new double[variables];

    public ReadOnlySpan<QpRow> Rows => rows.AsSpan(0, RowCount);

    public ReadOnlySpan<double> CoefficientsOf(int row) => coefficients.AsSpan(row * (bandwidth + 1), rows[row].Length);

    public void Clear()
    {
        Quadratic.Clear();
        Array.Clear(Linear);
        RowCount = 0;
    }

    /// <returns>The row's index.</returns>
    public int AddEquality(int first, ReadOnlySpan<double> row, double value) =>
        Add(new QpRow(first, row.Length, value, double.PositiveInfinity, IsEquality: true), row);

    /// <returns>The row's index.</returns>
    public int AddAtMost(int first, ReadOnlySpan<double> row, double bound, double penalty = double.PositiveInfinity)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(penalty);
        return Add(new QpRow(first, row.Length, bound, penalty, IsEquality: false), row);
    }

    private int Add(QpRow row, ReadOnlySpan<double> values)
    {
        // Zeros at either end would only cost time.
        var skipped = Math.Max(0, values.IndexOfAnyExcept(0.0));
        values = values[skipped..(values.LastIndexOfAnyExcept(0.0) + 1)];
        row = row with { First = values.IsEmpty ? 0 : row.First + skipped, Length = values.Length };
        if (row.First < 0 || row.First + row.Length > variables || row.Length > bandwidth + 1)
            throw new ArgumentException("The row reaches outside the band.", nameof(row));

        values.CopyTo(coefficients.AsSpan(RowCount * (bandwidth + 1)));
        rows[RowCount] = row;
        return RowCount++;
    }
}
