using System.Numerics;

namespace HvacCloud.Solver.Symbolic;

/// <summary>
/// What the model's formulas are written over, so that each is written once. On a <see cref="Real"/> a formula gives its value;
/// on an <see cref="Expr"/> it gives itself, to be differentiated and compiled.
/// </summary>
internal interface IScalar<T> :
    IAdditionOperators<T, T, T>, ISubtractionOperators<T, T, T>, IMultiplyOperators<T, T, T>, IDivisionOperators<T, T, T>,
    IUnaryNegationOperators<T, T>
    where T : IScalar<T>
{
    static abstract implicit operator T(double constant);
}

/// <summary>A plain number, as a scalar.</summary>
internal readonly record struct Real(double Value) : IScalar<Real>
{
    public static implicit operator Real(double constant) => new(constant);

    public static Real operator +(Real left, Real right) => new(left.Value + right.Value);

    public static Real operator -(Real left, Real right) => new(left.Value - right.Value);

    public static Real operator *(Real left, Real right) => new(left.Value * right.Value);

    public static Real operator /(Real left, Real right) => new(left.Value / right.Value);

    public static Real operator -(Real value) => new(-value.Value);
}
