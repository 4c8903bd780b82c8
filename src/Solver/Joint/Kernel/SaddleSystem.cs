using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>
/// A dense symmetric system whose first unknowns are prices and whose others are decisions. The cost is concave in the first and
/// convex in the second, so LDLᵀ needs no pivoting, and every pivot's sign is known. It allocates nothing, since it is solved
/// within a round.
/// </summary>
internal sealed class SaddleSystem
{
    private readonly int priceCount;
    private readonly int size;

    // Rows of the upper triangle, each padded so that it is a whole number of vectors.
    private readonly int stride;
    private readonly double[] matrix;

    public SaddleSystem(int priceCount, int size)
    {
        this.priceCount = priceCount;
        this.size = size;
        stride = (size + Lanes.Count - 1) / Lanes.Count * Lanes.Count;
        matrix = new double[size * stride];
        Values = new double[size];
        Damping = new double[size];
    }

    /// <summary>The right-hand side before <see cref="TrySolve"/>, and the solution after it.</summary>
    public double[] Values { get; }

    /// <summary>A positive curvature that is added to each unknown's own, with that unknown's sign.</summary>
    public double[] Damping { get; }

    public ref double this[int row, int column] => ref matrix[Math.Min(row, column) * stride + Math.Max(row, column)];

    public void Clear()
    {
        Array.Clear(matrix);
        Array.Clear(Values);
    }

    /// <returns>False when the system holds something that is not a number.</returns>
    public bool TrySolve()
    {
        for (var pivot = 0; pivot < size; pivot++)
            Eliminate(pivot);

        for (var pivot = size - 1; pivot >= 0; pivot--)
        {
            var row = matrix.AsSpan(pivot * stride, size);
            var sum = Values[pivot];
            for (var column = pivot + 1; column < row.Length; column++)
                sum -= row[column] * Values[column];
            Values[pivot] = sum / row[pivot];
            if (!double.IsFinite(Values[pivot]))
                return false;
        }

        return true;
    }

    [MethodImpl(Jit.Hot)]
    private void Eliminate(int pivot)
    {
        // Only rounding can give a pivot the wrong sign.
        var pivotRow = matrix.AsSpan(pivot * stride, stride);
        pivotRow[pivot] = (pivot < priceCount ? -1 : 1) * (Math.Abs(pivotRow[pivot]) + Damping[pivot]);

        var inverse = 1 / pivotRow[pivot];
        var source = MemoryMarshal.Cast<double, Lanes>(pivotRow);
        for (var row = pivot + 1; row < size; row++)
        {
            var multiple = pivotRow[row] * inverse;
            var target = MemoryMarshal.Cast<double, Lanes>(matrix.AsSpan(row * stride, stride));
            for (var i = row / Lanes.Count; i < target.Length; i++)
                target[i] -= multiple * source[i];
            Values[row] -= multiple * Values[pivot];
        }
    }
}
