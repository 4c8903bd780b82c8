namespace HvacCloud.Solver.Qp;

/// <summary>The iterate and the scratch space for problems of one size, and the steps of the method that use them.</summary>
internal sealed class QpWorkspace(QpProblem shape)
{
    private readonly BandMatrix newton = new(shape.Variables, shape.Bandwidth);
    private readonly RowIterate[] iterates = new RowIterate[shape.MostRows];
    private readonly double[] x = new double[shape.Variables];
    private readonly double[] step = new double[shape.Variables];
    private readonly double[] gradient = new double[shape.Variables];
    private double costScale, smoothCost;

    /// <summary>How many products make up the duality gap.</summary>
    public int ComplementarityPairs { get; private set; }

    public void Start(QpProblem problem)
    {
        var largestCost = Largest(problem.Linear);
        for (var i = 0; i < x.Length; i++)
            largestCost = Math.Max(largestCost, problem.Quadratic[i, i]);
        costScale = Inverse(largestCost);

        Array.Clear(x);
        ComplementarityPairs = 0;
        for (var row = 0; row < problem.RowCount; row++)
        {
            iterates[row] = RowIterate.Start(problem.Rows[row], Inverse(Largest(problem.CoefficientsOf(row))), costScale);
            ComplementarityPairs += iterates[row].ComplementarityPairs;
        }
    }

    /// <summary>Finds the residuals of the optimality conditions.</summary>
    /// <returns>The largest of them, each relative to the terms that it is made of.</returns>
    public double Linearise(QpProblem problem, QpSettings settings)
    {
        problem.Quadratic.Multiply(x, gradient);
        smoothCost = 0;
        for (var i = 0; i < x.Length; i++)
        {
            smoothCost += x[i] * (gradient[i] / 2 + problem.Linear[i]);
            gradient[i] = costScale * (gradient[i] + problem.Linear[i]);
        }

        double rowError = 0, largestForce = Largest(gradient);
        var rows = problem.Rows;
        for (var row = 0; row < rows.Length; row++)
        {
            ref var iterate = ref iterates[row];
            iterate.Linearise(iterate.Scale * (Dot(problem, row, x) - rows[row].Bound), settings.DualDamping);
            AddRow(problem, row, iterate.Scale * iterate.Multiplier, gradient);
            rowError = Math.Max(rowError, Math.Abs(iterate.Residual) / (1 + Math.Abs(iterate.Scale * rows[row].Bound)));
            largestForce = Math.Max(largestForce, Math.Abs(iterate.Multiplier));
        }

        var gapError = Gap(problem, 0) / (Math.Min(1, costScale) + costScale * Math.Abs(smoothCost));
        return Math.Max(Math.Max(rowError, gapError), Largest(gradient) / (1 + largestForce));
    }

    /// <summary>Factors P + Σ weight × a aᵀ, which has the problem's own bandwidth.</summary>
    public void Factor(QpProblem problem, QpSettings settings)
    {
        newton.SetTo(problem.Quadratic, costScale);
        for (var i = 0; i < x.Length; i++)
            newton[i, i] += settings.PrimalDamping;
        for (var row = 0; row < problem.RowCount; row++)
        {
            ref var iterate = ref iterates[row];
            var weight = iterate.Weight * iterate.Scale * iterate.Scale;
            newton.AddOuterProduct(problem.Rows[row].First, problem.CoefficientsOf(row), weight);
        }

        newton.Factor();
    }

    /// <summary>Finds the Newton step that brings every product to a target.</summary>
    /// <returns>How far the step can be followed before it meets a bound, up to <paramref name="longest"/>.</returns>
    public double FindStep(QpProblem problem, double target, double longest)
    {
        for (var i = 0; i < x.Length; i++)
            step[i] = -gradient[i];
        for (var row = 0; row < problem.RowCount; row++)
            AddRow(problem, row, -iterates[row].Scale * iterates[row].RightHandSide(target), step);

        newton.Solve(step);
        for (var row = 0; row < problem.RowCount; row++)
            iterates[row].BackSubstitute(iterates[row].Scale * Dot(problem, row, step), ref longest);
        return longest;
    }

    public double Gap(QpProblem problem, double length)
    {
        var gap = 0.0;
        foreach (ref var iterate in iterates.AsSpan(0, problem.RowCount))
            gap += iterate.Gap(length);
        return gap;
    }

    public void Advance(QpProblem problem, double length)
    {
        for (var i = 0; i < x.Length; i++)
            x[i] += length * step[i];
        foreach (ref var iterate in iterates.AsSpan(0, problem.RowCount))
            iterate.Advance(length);
    }

    /// <summary>Writes the iterate that was last linearised, in the problem's own units.</summary>
    public void CopyTo(QpProblem problem, QpSolution solution)
    {
        x.CopyTo(solution.X, 0);
        solution.Objective = smoothCost;
        for (var row = 0; row < problem.RowCount; row++)
        {
            solution.Multipliers[row] = iterates[row].Multiplier * iterates[row].Scale / costScale;
            if (double.IsFinite(problem.Rows[row].Penalty))
                solution.Objective += problem.Rows[row].Penalty * Math.Max(0, Dot(problem, row, x) - problem.Rows[row].Bound);
        }
    }

    private static double Dot(QpProblem problem, int row, double[] vector)
    {
        var coefficients = problem.CoefficientsOf(row);
        var values = vector.AsSpan(problem.Rows[row].First, coefficients.Length);
        var sum = 0.0;
        for (var i = 0; i < coefficients.Length; i++)
            sum += coefficients[i] * values[i];
        return sum;
    }

    private static void AddRow(QpProblem problem, int row, double factor, double[] vector)
    {
        var coefficients = problem.CoefficientsOf(row);
        var values = vector.AsSpan(problem.Rows[row].First, coefficients.Length);
        for (var i = 0; i < coefficients.Length; i++)
            values[i] += factor * coefficients[i];
    }

    private static double Largest(ReadOnlySpan<double> values)
    {
        var largest = 0.0;
        foreach (var value in values)
            largest = Math.Max(largest, Math.Abs(value));
        return largest;
    }

    private static double Inverse(double size) => size > 0 ? 1 / size : 1;
}
