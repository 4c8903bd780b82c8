global using Lanes = System.Numerics.Vector<double>;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HvacCloud.Solver.Symbolic;

/// <summary>
/// The layout of a record that a <see cref="Kernel"/> reads and writes: the place of each symbol in it. Records lie one after
/// another, a stage each, so a symbol may also stand for a place in the record before or after.
/// </summary>
internal sealed class Frame
{
    private readonly Dictionary<Expr, (int Index, int Shift)> places = [];

    public int Length { get; private set; }

    public Expr Add(Expr symbol)
    {
        places.Add(symbol, (Length++, 0));
        return symbol;
    }

    public Expr Add() => Add(Expr.Symbol());

    public Expr[] Add(int count)
    {
        var symbols = new Expr[count];
        for (var i = 0; i < count; i++)
            symbols[i] = Add();
        return symbols;
    }

    /// <summary>A symbol for the same place in the record before.</summary>
    public Expr Previous(Expr symbol, Expr? alias = null) => Shifted(symbol, -1, alias ?? Expr.Symbol());

    public Expr Next(Expr symbol) => Shifted(symbol, 1, Expr.Symbol());

    public bool Holds(Expr symbol) => places.ContainsKey(symbol);

    /// <summary>From the start of the present record.</summary>
    public int OffsetOf(Expr symbol) => places[symbol].Index + places[symbol].Shift * Length;

    private Expr Shifted(Expr symbol, int shift, Expr alias)
    {
        places.Add(alias, (places[symbol].Index, shift));
        return alias;
    }
}

/// <summary>
/// Vectors that do not straddle cache lines, as half of an array's would. Should the collector move them, only speed is lost.
/// </summary>
internal readonly struct LaneBuffer
{
    private readonly double[] cells;
    private readonly int first, length;

    public unsafe LaneBuffer(int length)
    {
        (cells, this.length) = (new double[(length + 1) * Lanes.Count], length);
        first = (int)(-(nint)Unsafe.AsPointer(ref cells[0]) / sizeof(double) & (Lanes.Count - 1));
    }

    public Span<double> Numbers => cells.AsSpan(first, length * Lanes.Count);

    public Span<Lanes> Vectors => MemoryMarshal.Cast<double, Lanes>(Numbers);

    public ref Lanes this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.As<double, Lanes>(ref Number(index * Lanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Number(int index) => ref cells[first + index];
}

/// <summary>Records of vectors. Each lane is a separate instance of the same formulas, such as one zone.</summary>
internal sealed class Records(int length, int count)
{
    // One spare record at either end, for the symbols that reach into a neighbour.
    private readonly LaneBuffer cells = new(Math.Max(1, length * (count + 2)));

    public int Count => count;

    /// <param name="index">From −1 to <see cref="Count"/>.</param>
    public ref Lanes this[int index] => ref cells[(index + 1) * length];

    public ref Lanes this[int index, int offset] => ref cells[(index + 1) * length + offset];

    public ref double this[int index, int offset, int lane]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref cells.Number(((index + 1) * length + offset) * Lanes.Count + lane);
    }

    /// <summary>One record.</summary>
    public Span<Lanes> Span(int index) => cells.Vectors.Slice((index + 1) * length, length);
}

/// <summary>One place in records whose lanes, taken in order, are a list of instances.</summary>
internal readonly struct Column(Records records, int offset)
{
    public ref double this[int instance]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref records[instance / Lanes.Count, offset, instance % Lanes.Count];
    }

    /// <summary>A later place in the same frame.</summary>
    public Column After(int places) => new(records, offset + places);
}
