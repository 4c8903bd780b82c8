namespace HvacCloud.Solver.Baselines.Central;

/// <summary>A coefficient times two factors, each a variable's index or <see cref="One"/>.</summary>
internal readonly record struct Term(double Coefficient, int First = Term.One, int Second = Term.One)
{
    public const int One = -1;

    public static Term operator *(Term left, Term right) =>
        left.First == One ? right with { Coefficient = left.Coefficient * right.Coefficient }
        : right.First == One ? left with { Coefficient = left.Coefficient * right.Coefficient }
        : left.Second == One && right.Second == One ? new(left.Coefficient * right.Coefficient, left.First, right.First)
        : throw new InvalidOperationException("A product of three variables needs a variable for two of them.");

    public static double Factor(int index, ReadOnlySpan<double> x) => index == One ? 1 : x[index];
}

/// <summary>
/// A polynomial of degree two at most. With it, a model is written as its equations, and its derivatives follow.
/// </summary>
internal sealed class Polynomial(Term[] terms)
{
    public IReadOnlyList<Term> Terms => terms;

    public bool IsConstant => Array.TrueForAll(terms, term => term.First == Term.One);

    public static implicit operator Polynomial(double constant) => new(constant == 0 ? [] : [new Term(constant)]);

    public static Polynomial operator +(Polynomial left, Polynomial right) => new([.. left.Terms, .. right.Terms]);

    public static Polynomial operator -(Polynomial left, Polynomial right) => left + -1 * right;

    public static Polynomial operator *(Polynomial left, Polynomial right) =>
        new([.. left.Terms.SelectMany(_ => right.Terms, (first, second) => first * second)]);

    public static Polynomial Sum(IEnumerable<Polynomial> parts) => new([.. parts.SelectMany(part => part.Terms)]);

    public double At(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var term in terms)
            sum += term.Coefficient * Term.Factor(term.First, x) * Term.Factor(term.Second, x);
        return sum;
    }
}
