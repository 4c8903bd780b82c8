namespace HvacCloud.Solver.Qp;

/// <summary>A symmetric matrix that is zero outside a band. It stores the lower half, row by row.</summary>
internal sealed class BandMatrix(int size, int bandwidth)
{
    /// <summary>A pivot that has shrunk to this share of its diagonal entry is rounding error.</summary>
    private const double LeastPivotShare = 1e-15;

    private readonly double[] entries = new double[size * (bandwidth + 1)];

    /// <summary>An entry on or below the diagonal, and inside the band.</summary>
    public ref double this[int row, int column] => ref entries[Offset(row) + column];

    public void Clear() => Array.Clear(entries);

    public void SetTo(BandMatrix other, double factor)
    {
        for (var i = 0; i < entries.Length; i++)
            entries[i] = factor * other.entries[i];
    }

    /// <summary>Adds weight × a aᵀ, where a is zero but for a run of values that begins at <paramref name="first"/>.</summary>
    public void AddOuterProduct(int first, ReadOnlySpan<double> values, double weight)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var row = entries.AsSpan(Offset(first + i) + first, i + 1);
            var factor = weight * values[i];
            for (var j = 0; j < row.Length; j++)
                row[j] += factor * values[j];
        }
    }

    public void Multiply(ReadOnlySpan<double> vector, Span<double> product)
    {
        for (var row = 0; row < size; row++)
        {
            var sum = this[row, row] * vector[row];
            for (var column = FirstColumn(row); column < row; column++)
            {
                sum += this[row, column] * vector[column];
                product[column] += this[row, column] * vector[row];
            }

            product[row] = sum;
        }
    }

    /// <summary>Replaces a positive definite matrix by its Cholesky factor L, with the diagonal inverted.</summary>
    public void Factor()
    {
        for (var row = 0; row < size; row++)
        {
            int first = FirstColumn(row), offset = Offset(row);
            var pivot = entries[offset + row];
            var leastPivot = LeastPivotShare * pivot;
            for (var column = first; column < row; column++)
            {
                var above = Offset(column);
                var sum = entries[offset + column];
                for (var k = first; k < column; k++)
                    sum -= entries[offset + k] * entries[above + k];
                sum *= entries[above + column];
                entries[offset + column] = sum;
                pivot -= sum * sum;
            }

            // A lost pivot marks a direction that the matrix does not determine, and the solution does not move along it.
            entries[offset + row] = pivot > leastPivot ? 1 / Math.Sqrt(pivot) : 0;
        }
    }

    /// <summary>Solves L Lᵀ x = b in place, once the matrix has been factored.</summary>
    public void Solve(Span<double> vector)
    {
        for (var row = 0; row < size; row++)
        {
            var sum = vector[row];
            for (var column = FirstColumn(row); column < row; column++)
                sum -= this[row, column] * vector[column];
            vector[row] = sum * this[row, row];
        }

        for (var row = size - 1; row >= 0; row--)
        {
            var value = vector[row] *= this[row, row];
            for (var column = FirstColumn(row); column < row; column++)
                vector[column] -= this[row, column] * value;
        }
    }

    private int FirstColumn(int row) => Math.Max(0, row - bandwidth);

    private int Offset(int row) => (row + 1) * bandwidth;
}
