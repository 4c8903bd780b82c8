using System.Numerics;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>
/// A dense symmetric system whose first unknowns are multipliers and whose others are decisions. At a minimum its LDLᵀ factors
/// have negative pivots for the first kind and positive ones for the second, so it needs no pivoting, and a wrong sign shows
/// that the step would lead to a saddle.
/// </summary>
internal sealed class SaddleSystem(int multiplierCount, int size)
{
    private const int MostShifts = 40;

    // Rows of the lower triangle, each padded with zeros so that products run over whole vectors.
    private readonly int stride = (size + Lanes.Count - 1) / Lanes.Count * Lanes.Count;
    private readonly double[] matrix = new double[size * (size + Lanes.Count)];
    private readonly double[] factor = new double[size * (size + Lanes.Count)];
    private readonly double[] pivots = new double[size];

    /// <summary>The right-hand side before <see cref="Solve"/>, and the solution after it.</summary>
    public double[] Values { get; } = new double[size];

    /// <summary>The least curvature of each unknown. For a decision it is also the unit in which more is added.</summary>
    public double[] Damping { get; } = new double[size];

    public ref double this[int row, int column] => ref matrix[Math.Min(row, column) * stride + Math.Max(row, column)];

    /// <summary>Solves with the least damping, by doubling, at which the step leads to a minimum.</summary>
    /// <returns>False when no damping helps: the system holds something that is not a number.</returns>
    public bool Solve()
    {
        for (var row = 0; row < size; row++)
            this[row, row] += row < multiplierCount ? -Damping[row] : Damping[row];
        matrix.CopyTo(factor, 0);
        if (!Eliminate(0, multiplierCount, sign: -1))
            return false;

        // What is left is the decisions' own curvature, with every multiplier at its best.
        var rest = multiplierCount * stride;
        factor.AsSpan(rest).CopyTo(matrix.AsSpan(rest));
        for (var attempt = 0; !Eliminate(multiplierCount, size, sign: 1); attempt++)
        {
            if (attempt == MostShifts)
                return false;
            for (var row = multiplierCount; row < size; row++)
                this[row, row] += Math.ScaleB(Damping[row], attempt);
            matrix.AsSpan(rest).CopyTo(factor.AsSpan(rest));
        }

        Substitute();
        return true;
    }

    private bool Eliminate(int first, int end, double sign)
    {
        for (var pivot = first; pivot < end; pivot++)
        {
            var pivotRow = factor.AsSpan(pivot * stride, stride);
            if (!(sign * pivotRow[pivot] > (sign > 0 ? Tuning.LeastPivot * Damping[pivot] : double.NegativeInfinity)))
                return false;

            pivots[pivot] = sign * Math.Max(sign * pivotRow[pivot], Tuning.LeastPivot * Damping[pivot]);
            var inverse = 1 / pivots[pivot];
            for (var row = pivot + 1; row < size; row++)
                Subtract(pivotRow[row] * inverse, pivotRow, factor.AsSpan(row * stride, stride), row);
        }

        return true;
    }

    private static void Subtract(double multiple, ReadOnlySpan<double> source, Span<double> target, int from)
    {
        var sourceLanes = System.Runtime.InteropServices.MemoryMarshal.Cast<double, Lanes>(source);
        var targetLanes = System.Runtime.InteropServices.MemoryMarshal.Cast<double, Lanes>(target);
        for (var i = from / Lanes.Count; i < targetLanes.Length; i++)
            targetLanes[i] -= Vector.Multiply(multiple, sourceLanes[i]);
    }

    private void Substitute()
    {
        var values = Values;
        for (var pivot = 0; pivot < size; pivot++)
        {
            var scaled = values[pivot] / pivots[pivot];
            for (var row = pivot + 1; row < size; row++)
                values[row] -= factor[pivot * stride + row] * scaled;
        }

        for (var pivot = size - 1; pivot >= 0; pivot--)
        {
            var sum = values[pivot];
            for (var row = pivot + 1; row < size; row++)
                sum -= factor[pivot * stride + row] * values[row];
            values[pivot] = sum / pivots[pivot];
        }
    }
}
