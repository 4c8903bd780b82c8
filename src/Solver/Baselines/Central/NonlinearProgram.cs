using System.Runtime.InteropServices;

namespace HvacCloud.Solver.Baselines.Central;

/// <param name="Scale">The size of a large change in it.</param>
internal readonly record struct Variable(double Low, double High, double Scale);

/// <summary>Holds a polynomial at zero or, unless it is an equation, above.</summary>
internal readonly record struct Constraint(Polynomial Value, bool IsEquation)
{
    public double ViolationAt(ReadOnlySpan<double> x) => IsEquation ? Math.Abs(Value.At(x)) : Math.Max(0, -Value.At(x));
}

/// <summary>A method that minimises a <see cref="NonlinearProgram"/>.</summary>
internal interface INonlinearSolver
{
    /// <returns>The last iterate, and whether it is a local optimum.</returns>
    (double[] X, bool Converged) Solve(NonlinearProgram program, CancellationToken deadline);
}

/// <summary>An objective and constraints of degree two, over bounded variables that each have a first guess.</summary>
internal sealed class NonlinearProgram
{
    private readonly List<Variable> variables = [];
    private readonly List<double> guess = [];
    private readonly List<Constraint> constraints = [];
    private readonly List<Polynomial> costs = [];

    public IReadOnlyList<Variable> Variables => variables;

    public IReadOnlyList<Constraint> Constraints => constraints;

    public ReadOnlySpan<double> Guess => CollectionsMarshal.AsSpan(guess);

    public Polynomial Objective() => Polynomial.Sum(costs);

    /// <summary>A variable whose range is a single point is that constant, so that no solver meets an empty interior.</summary>
    public Polynomial Add(double first, double scale, double low = double.NegativeInfinity, double high = double.PositiveInfinity)
    {
        if (low >= high)
            return low;

        variables.Add(new Variable(low, high, scale));
        guess.Add(Math.Clamp(first, low, high));
        return new Polynomial([new Term(1, variables.Count - 1)]);
    }

    /// <summary>A variable that stands for a polynomial, which keeps products of degree two and sums over zones sparse.</summary>
    public Polynomial Define(Polynomial value, double scale, double high = double.PositiveInfinity)
    {
        if (value.IsConstant)
            return value.At([]);

        var variable = Add(value.At(Guess), scale, high: high);
        Equate(variable, value);
        return variable;
    }

    /// <summary>
    /// A variable that is at least zero and at least each of some values. With a cost on it, it is their maximum.
    /// </summary>
    public Polynomial Excess(double scale, params Polynomial[] values)
    {
        var excess = Add(values.Max(value => value.At(Guess)), scale, low: 0);
        foreach (var value in values)
            AtMost(value, excess);
        return excess;
    }

    public void Equate(Polynomial left, Polynomial right) => Constrain(left - right, isEquation: true);

    public void AtMost(Polynomial value, Polynomial limit) => Constrain(limit - value, isEquation: false);

    public void Pay(Polynomial cost) => costs.Add(cost);

    private void Constrain(Polynomial value, bool isEquation)
    {
        if (!value.IsConstant)
            constraints.Add(new Constraint(value, isEquation));
    }
}
