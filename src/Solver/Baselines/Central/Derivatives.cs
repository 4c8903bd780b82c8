namespace HvacCloud.Solver.Baselines.Central;

/// <summary>A sparse matrix whose entries are sums of constants times the elements of some vector.</summary>
internal sealed class SparseForm
{
    private readonly Dictionary<(int Row, int Column), int> places = [];
    private readonly List<(int Row, int Column)> entries = [];
    private readonly List<(int Entry, double Coefficient, int Factor)> parts = [];

    /// <summary>Where the entries stand, each place once.</summary>
    public IReadOnlyList<(int Row, int Column)> Entries => entries;

    public void Add(int row, int column, double coefficient, int factor)
    {
        if (places.TryAdd((row, column), entries.Count))
            entries.Add((row, column));
        parts.Add((places[(row, column)], coefficient, factor));
    }

    /// <param name="one">The value of the factor <see cref="Term.One"/>.</param>
    public void Evaluate(ReadOnlySpan<double> factors, double one, Span<double> values)
    {
        values.Clear();
        foreach (var (entry, coefficient, factor) in parts)
            values[entry] += coefficient * (factor == Term.One ? one : factors[factor]);
    }
}

/// <summary>A program's functions with their exact first and second derivatives.</summary>
internal sealed class Derivatives
{
    private readonly IReadOnlyList<Constraint> constraints;
    private readonly Polynomial objective;
    private readonly SparseForm jacobian = new();
    private readonly SparseForm hessian = new();

    public Derivatives(NonlinearProgram program)
    {
        (constraints, objective) = (program.Constraints, program.Objective());
        AddCurvature(objective, multiplier: Term.One);
        for (var row = 0; row < constraints.Count; row++)
        {
            AddSlopes(row, constraints[row].Value);
            AddCurvature(constraints[row].Value, multiplier: row);
        }
    }

    /// <summary>By constraint and variable, in the order of the constraints.</summary>
    public IReadOnlyList<(int Row, int Column)> JacobianEntries => jacobian.Entries;

    /// <summary>The lower triangle.</summary>
    public IReadOnlyList<(int Row, int Column)> HessianEntries => hessian.Entries;

    public double Objective(ReadOnlySpan<double> x) => objective.At(x);

    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        foreach (var (coefficient, first, second) in objective.Terms)
        {
            if (first != Term.One)
                gradient[first] += coefficient * Term.Factor(second, x);
            if (second != Term.One)
                gradient[second] += coefficient * x[first];
        }
    }

    public void Constraints(ReadOnlySpan<double> x, Span<double> values)
    {
        for (var row = 0; row < values.Length; row++)
            values[row] = constraints[row].Value.At(x);
    }

    public void Jacobian(ReadOnlySpan<double> x, Span<double> values) => jacobian.Evaluate(x, one: 1, values);

    /// <summary>Of the Lagrangian, σ f + Σ λ g. At degree two it does not depend on the point.</summary>
    public void Hessian(double objectiveWeight, ReadOnlySpan<double> multipliers, Span<double> values) =>
        hessian.Evaluate(multipliers, objectiveWeight, values);

    private void AddSlopes(int row, Polynomial value)
    {
        foreach (var (coefficient, first, second) in value.Terms)
        {
            if (first != Term.One)
                jacobian.Add(row, first, coefficient, second);
            if (second != Term.One)
                jacobian.Add(row, second, coefficient, first);
        }
    }

    private void AddCurvature(Polynomial value, int multiplier)
    {
        foreach (var (coefficient, first, second) in value.Terms.Where(term => term.Second != Term.One))
            hessian.Add(
                Math.Max(first, second), Math.Min(first, second), first == second ? 2 * coefficient : coefficient, multiplier);
    }
}
