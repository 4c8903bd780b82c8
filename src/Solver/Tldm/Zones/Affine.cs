namespace HvacCloud.Solver.Tldm.Zones;

/// <summary>
/// A constant plus multiples of the four variables that one step touches: the state at its start, the flow, one more
/// decision, and the state at its end. It lets a constraint be written as the paper writes it.
/// </summary>
internal readonly record struct Affine(double Start = 0, double Flow = 0, double Other = 0, double End = 0, double Constant = 0)
{
    public static implicit operator Affine(double constant) => new(Constant: constant);

    public static Affine operator +(Affine a, Affine b) =>
        new(a.Start + b.Start, a.Flow + b.Flow, a.Other + b.Other, a.End + b.End, a.Constant + b.Constant);

    public static Affine operator *(double factor, Affine a) =>
        new(factor * a.Start, factor * a.Flow, factor * a.Other, factor * a.End, factor * a.Constant);

    public static Affine operator -(Affine a, Affine b) => a + -1 * b;
}
