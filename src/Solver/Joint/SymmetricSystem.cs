using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HvacCloud.Solver.Symbolic;
using static System.Numerics.Vector;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// A dense quasi-definite system, M x + g = 0. The cost is concave in its prices and convex in its other unknowns, so LDLᵀ needs
/// no pivoting, and every pivot's sign is known. It allocates nothing, since it is solved within a round.
/// </summary>
internal sealed class SymmetricSystem
{
    /// <summary>Pivots are applied four at a time, so that each row is read and written a quarter as often.</summary>
    private const int Panel = 4;

    private const double LeastPivot = 1e-9;

    private readonly int size;

    // Rows of the upper triangle, each ending in its gradient and padded to whole vectors.
    private readonly int stride;
    private readonly LaneBuffer matrix;

    public SymmetricSystem(int size)
    {
        this.size = size;
        stride = (size / Lanes.Count + 1) * Lanes.Count;
        matrix = new((size + 1) * stride / Lanes.Count);
        (Solution, IsPrice) = (new double[size], new bool[size]);
    }

    public double[] Solution { get; }

    public bool[] IsPrice { get; }

    public ref double this[int row, int column] => ref matrix.Number(Math.Min(row, column) * stride + Math.Max(row, column));

    public ref double Gradient(int row) => ref matrix.Number(row * stride + size);

    /// <summary>Sets a square block above the diagonal from its values, column by column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetBlock(int firstRow, int firstColumn, int width, ReadOnlySpan<double> values)
    {
        for (var row = 0; row < width; row++)
        {
            var target = matrix.Numbers.Slice((firstRow + row) * stride + firstColumn, width);
            for (var column = 0; column < target.Length; column++)
                target[column] = values[column * width + row];
        }
    }

    public void Clear() => matrix.Numbers.Clear();

    /// <summary>Eliminates the first unknowns. The rest of the system is then their Schur complement.</summary>
    [MethodImpl(Jit.Hot)]
    public void Eliminate(int count)
    {
        for (var first = 0; first < count; first += Panel)
        {
            var end = Math.Min(count, first + Panel);
            for (var pivot = first; pivot < end; pivot++)
            {
                // Only rounding can give a pivot the wrong sign.
                this[pivot, pivot] = (IsPrice[pivot] ? -1 : 1) * (Math.Abs(this[pivot, pivot]) + LeastPivot);
                Subtract(pivot, pivot + 1, end - first == Panel ? end : size);
            }

            if (end - first == Panel)
                SubtractPanel(first);
        }
    }

    /// <summary>Finds the first unknowns, once they are eliminated and the <see cref="Solution"/> holds the rest.</summary>
    /// <returns>False when the system holds something that is not a number.</returns>
    [MethodImpl(Jit.Hot)]
    public bool TrySubstitute(int count)
    {
        var solution = Solution.AsSpan();
        for (var pivot = count - 1; pivot >= 0; pivot--)
        {
            var row = matrix.Numbers.Slice(pivot * stride, solution.Length);
            var sum = Gradient(pivot);
            for (var column = row.Length - 1; column > pivot; column--)
                sum += row[column] * solution[column];
            solution[pivot] = -sum / row[pivot];
        }

        return count == 0 || double.IsFinite(solution[0]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<Lanes> Row(int row) => MemoryMarshal.Cast<double, Lanes>(matrix.Numbers.Slice(row * stride, stride));

    [MethodImpl(Jit.Hot)]
    private void Subtract(int pivot, int firstRow, int endRow)
    {
        var source = Row(pivot);
        for (var row = firstRow; row < endRow; row++)
        {
            var multiple = new Lanes(this[pivot, row] / this[pivot, pivot]);
            var target = Row(row);
            for (var i = row / Lanes.Count; i < target.Length; i++)
                target[i] -= multiple * source[i];
        }
    }

    [MethodImpl(Jit.Hot)]
    private void SubtractPanel(int first)
    {
        ref Lanes a = ref Row(first)[0], b = ref Row(first + 1)[0], c = ref Row(first + 2)[0], d = ref Row(first + 3)[0];
        var pivots = matrix.Numbers.Slice(first * stride, Panel * stride);
        double overA = -1 / pivots[first], overB = -1 / pivots[stride + first + 1];
        double overC = -1 / pivots[2 * stride + first + 2], overD = -1 / pivots[3 * stride + first + 3];
        for (var row = first + Panel; row < size; row += 2)
        {
            // An odd last row is paired with the spare one, which nothing reads.
            Lanes a0 = new(overA * pivots[row]), b0 = new(overB * pivots[stride + row]);
            Lanes c0 = new(overC * pivots[2 * stride + row]), d0 = new(overD * pivots[3 * stride + row]);
            Lanes a1 = new(overA * pivots[row + 1]), b1 = new(overB * pivots[stride + row + 1]);
            Lanes c1 = new(overC * pivots[2 * stride + row + 1]), d1 = new(overD * pivots[3 * stride + row + 1]);
            ref Lanes upper = ref Row(row)[0], lower = ref Row(row + 1)[0];
            for (nint i = row / Lanes.Count, end = stride / Lanes.Count; i < end; i++)
            {
                Lanes inA = Unsafe.Add(ref a, i), inB = Unsafe.Add(ref b, i);
                Lanes inC = Unsafe.Add(ref c, i), inD = Unsafe.Add(ref d, i);
                ref Lanes x = ref Unsafe.Add(ref upper, i), y = ref Unsafe.Add(ref lower, i);
                x = FusedMultiplyAdd(a0, inA, FusedMultiplyAdd(b0, inB, FusedMultiplyAdd(c0, inC, FusedMultiplyAdd(d0, inD, x))));
                y = FusedMultiplyAdd(a1, inA, FusedMultiplyAdd(b1, inB, FusedMultiplyAdd(c1, inC, FusedMultiplyAdd(d1, inD, y))));
            }
        }
    }
}
