using System.Runtime.CompilerServices;

namespace HvacCloud.Solver.Joint.Kernel;

/// <summary>A vector over a zone's two states.</summary>
internal struct Pair(Lanes temp, Lanes co2)
{
    public Lanes Temp = temp;
    public Lanes Co2 = co2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator +(Pair a, Pair b) => new(a.Temp + b.Temp, a.Co2 + b.Co2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator -(Pair a, Pair b) => new(a.Temp - b.Temp, a.Co2 - b.Co2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Lanes factor, Pair a) => new(factor * a.Temp, factor * a.Co2);

    /// <summary>Element by element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Pair a, Pair b) => new(a.Temp * b.Temp, a.Co2 * b.Co2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Lanes Dot(Pair other) => Temp * other.Temp + Co2 * other.Co2;
}

/// <summary>A matrix over a zone's two states, by its columns.</summary>
internal struct Square(Pair byTemp, Pair byCo2)
{
    public Pair ByTemp = byTemp;
    public Pair ByCo2 = byCo2;

    public readonly Square Transposed
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(new(ByTemp.Temp, ByCo2.Temp), new(ByTemp.Co2, ByCo2.Co2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Square Diagonal(Pair diagonal) => new(new(diagonal.Temp, Lanes.Zero), new(Lanes.Zero, diagonal.Co2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Square Outer(Pair column, Pair row) => new(row.Temp * column, row.Co2 * column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Square operator +(Square a, Square b) => new(a.ByTemp + b.ByTemp, a.ByCo2 + b.ByCo2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair operator *(Square a, Pair x) => x.Temp * a.ByTemp + x.Co2 * a.ByCo2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Square operator *(Square a, Square b) => new(a * b.ByTemp, a * b.ByCo2);
}
