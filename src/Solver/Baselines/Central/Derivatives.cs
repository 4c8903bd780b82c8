using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>A program's functions with their exact, sparse first and second derivatives.</summary>
internal sealed class Derivatives
{
    private readonly NonlinearProgram program;
    private readonly List<(Element Element, Records Records, (Linear[] Inputs, int[] Rows)[] Uses)> groups = [];
    private readonly SparseSum values = new(), gradient = new(), jacobian = new(), hessian = new();

    public Derivatives(NonlinearProgram program)
    {
        this.program = program;
        foreach (var (row, value) in program.LinearTerms)
            AddSlopes(row, value, source: null, instance: 0);

        foreach (var group in program.Elements.GroupBy(use => use.Element, use => (use.Inputs, use.Rows)))
        {
            var (element, uses) = (group.Key, group.ToArray());
            var records = new Records(element.Frame.Length, (uses.Length + Lanes.Count - 1) / Lanes.Count);
            groups.Add((element, records, uses));
            foreach (var (instance, (inputs, rows)) in uses.Index())
            {
                foreach (var (output, row) in rows.Index().Where(one => one.Item != NonlinearProgram.NoRow))
                    values.Add((row, 0), 1, new Column(records, element.FirstValue + output), instance);
                foreach (var (output, input, offset) in element.Slopes)
                    AddSlopes(rows[output], inputs[input], new Column(records, offset), instance);
                foreach (var (input, other, offset) in element.Curvatures)
                    AddCurvature(inputs[input], inputs[other], input == other, new Column(records, offset), instance);
            }
        }
    }

    /// <summary>By constraint and unknown.</summary>
    public IReadOnlyList<(int Row, int Column)> JacobianEntries => jacobian.Entries;

    /// <summary>The lower triangle.</summary>
    public IReadOnlyList<(int Row, int Column)> HessianEntries => hessian.Entries;

    /// <summary>Writes the constraints, and returns the objective.</summary>
    public double Evaluate(ReadOnlySpan<double> x, Span<double> constraints)
    {
        Run(x, element => element.Evaluate);
        var sums = new double[values.Entries.Count];
        values.Evaluate(sums);
        var rows = new double[1 + program.IsEquation.Count];
        foreach (var (entry, (row, _)) in values.Entries.Index())
            rows[1 + row] = sums[entry];
        foreach (var (row, value) in program.LinearTerms)
            rows[1 + row] += value.At(x);
        rows.AsSpan(1, constraints.Length).CopyTo(constraints);
        return rows[0];
    }

    public void Gradient(ReadOnlySpan<double> x, Span<double> slopes)
    {
        Run(x, element => element.Differentiate);
        var sums = new double[gradient.Entries.Count];
        gradient.Evaluate(sums);
        slopes.Clear();
        foreach (var (entry, (_, unknown)) in gradient.Entries.Index())
            slopes[unknown] = sums[entry];
    }

    public void Jacobian(ReadOnlySpan<double> x, Span<double> entries)
    {
        Run(x, element => element.Differentiate);
        jacobian.Evaluate(entries);
    }

    /// <summary>Of the Lagrangian, σ f + Σ λ g.</summary>
    public void Hessian(ReadOnlySpan<double> x, double objectiveWeight, ReadOnlySpan<double> multipliers, Span<double> entries)
    {
        foreach (var (element, records, uses) in groups)
        {
            for (var instance = 0; instance < uses.Length; instance++)
            {
                foreach (var (output, row) in uses[instance].Rows.Index())
                {
                    new Column(records, element.FirstWeight + output)[instance] =
                        row >= 0 ? multipliers[row] : row == NonlinearProgram.ObjectiveRow ? objectiveWeight : 0;
                }
            }
        }

        Run(x, element => element.Curve);
        hessian.Evaluate(entries);
    }

    private void Run(ReadOnlySpan<double> x, Func<Element, Kernel> kernelOf)
    {
        var nothingShared = 0.0;
        foreach (var (element, records, uses) in groups)
        {
            for (var instance = 0; instance < uses.Length; instance++)
            {
                for (var input = 0; input < element.Inputs.Length; input++)
                    new Column(records, input)[instance] = uses[instance].Inputs[input].At(x);
            }

            for (var record = 0; record < records.Count; record++)
                kernelOf(element)(ref records[record], ref records[record], ref records[record], ref nothingShared);
        }
    }

    private void AddSlopes(int row, Linear input, Column? source, int instance)
    {
        foreach (var (unknown, factor) in row == NonlinearProgram.NoRow ? [] : input.Terms)
            (row == NonlinearProgram.ObjectiveRow ? gradient : jacobian).Add((row, unknown), factor, source, instance);
    }

    private void AddCurvature(Linear input, Linear other, bool isDiagonal, Column source, int instance)
    {
        foreach (var (first, firstFactor) in input.Terms)
        {
            foreach (var (second, secondFactor) in other.Terms.Where(term => !isDiagonal || term.Unknown <= first))
            {
                var factor = firstFactor * secondFactor * (!isDiagonal && first == second ? 2 : 1);
                hessian.Add((Math.Max(first, second), Math.Min(first, second)), factor, source, instance);
            }
        }
    }

    /// <summary>
    /// A sparse matrix whose entries are sums of constants, and of multiples of what the elements' kernels wrote.
    /// </summary>
    private sealed class SparseSum
    {
        private readonly Dictionary<(int Row, int Column), int> places = [];
        private readonly List<(int Entry, double Factor, Column? Source, int Instance)> parts = [];

        /// <summary>Where the entries stand, each place once.</summary>
        public List<(int Row, int Column)> Entries { get; } = [];

        public void Add((int Row, int Column) place, double factor, Column? source, int instance)
        {
            if (places.TryAdd(place, Entries.Count))
                Entries.Add(place);
            parts.Add((places[place], factor, source, instance));
        }

        public void Evaluate(Span<double> entries)
        {
            entries.Clear();
            foreach (var (entry, factor, source, instance) in parts)
                entries[entry] += factor * (source?[instance] ?? 1);
        }
    }
}
