namespace HvacCloud.Solver.Tldm.Lower;

/// <summary>One side of a McCormick box.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Empty { get; } = new(double.PositiveInfinity, double.NegativeInfinity);

    public double Width => High - Low;

    public Interval CutAt(double high) => new(Low, Math.Min(High, high));

    public Interval Including(double value) => new(Math.Min(Low, value), Math.Max(High, value));
}
