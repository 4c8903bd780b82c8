namespace HvacCloud.Solver.Baselines.Central;

/// <param name="Scale">The size of a large change in it.</param>
internal readonly record struct Unknown(double Low, double High, double Scale, double Guess);

/// <summary>A constant, and multiples of some unknowns.</summary>
internal readonly record struct Linear(double Constant, params (int Unknown, double Factor)[] Terms)
{
    public static implicit operator Linear(double constant) => new(constant);

    public static Linear operator +(Linear left, Linear right) =>
        new(left.Constant + right.Constant, [.. left.Terms, .. right.Terms]);

    public static Linear operator *(double factor, Linear value) =>
        new(factor * value.Constant, Array.ConvertAll(value.Terms, term => (term.Unknown, factor * term.Factor)));

    public double At(ReadOnlySpan<double> x)
    {
        var sum = Constant;
        foreach (var (unknown, factor) in Terms)
            sum += factor * x[unknown];
        return sum;
    }
}

/// <summary>A method that minimises a <see cref="NonlinearProgram"/>.</summary>
internal interface INonlinearSolver
{
    /// <returns>The last iterate, and whether it is a local optimum.</returns>
    (double[] X, bool Converged) Solve(NonlinearProgram program, CancellationToken deadline);
}

/// <summary>
/// An objective and constraints over bounded unknowns. Each is a row, which sums linear terms and the outputs of elements. A
/// constraint is held at zero or, unless it is an equation, above.
/// </summary>
internal sealed class NonlinearProgram
{
    public const int ObjectiveRow = -1;
    public const int NoRow = -2;

    public List<Unknown> Unknowns { get; } = [];

    /// <summary>For each constraint.</summary>
    public List<bool> IsEquation { get; } = [];

    public List<(int Row, Linear Value)> LinearTerms { get; } = [];

    public List<(Element Element, Linear[] Inputs, int[] Rows)> Elements { get; } = [];

    public double[] Guess() => [.. Unknowns.Select(unknown => unknown.Guess)];

    public double GuessOf(Linear value) => value.Constant + value.Terms.Sum(term => term.Factor * Unknowns[term.Unknown].Guess);

    public Linear Add(double guess, double scale, double low = double.NegativeInfinity, double high = double.PositiveInfinity)
    {
        Unknowns.Add(new(low, high, scale, Math.Clamp(guess, low, high)));
        return new(0, (Unknowns.Count - 1, 1));
    }

    /// <returns>The new constraint's row.</returns>
    public int Constrain(Linear value, bool isEquation)
    {
        IsEquation.Add(isEquation);
        LinearTerms.Add((IsEquation.Count - 1, value));
        return IsEquation.Count - 1;
    }

    public void Pay(Linear cost) => LinearTerms.Add((ObjectiveRow, cost));
}
