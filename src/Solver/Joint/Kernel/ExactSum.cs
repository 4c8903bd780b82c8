using System.Numerics;
using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>
/// A sum over zones that is the same in any order. Each term is split into its whole part and a fraction on a grid of 2^−39.
/// Sums of either kind fit in 53 bits, for up to 32,000 terms and totals under 9e15, so no addition rounds.
/// </summary>
internal struct ExactSum
{
    /// <summary>How many of a round's totals one sum takes.</summary>
    public const int Width = 2;

    /// <summary>Adding this and taking it off again rounds to the grid.</summary>
    private const double GridShift = 1.5 * (1 << 13);

    private Lanes whole;
    private Lanes fraction;

    public static double Read(ReadOnlySpan<double> totals, int index) => totals[Width * index] + totals[Width * index + 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Lanes term)
    {
        var rounded = Vector.Round(term);
        whole += rounded;
        fraction += term - rounded + new Lanes(GridShift) - new Lanes(GridShift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void AddTo(Span<double> totals, int index)
    {
        totals[Width * index] += Vector.Sum(whole);
        totals[Width * index + 1] += Vector.Sum(fraction);
    }
}
