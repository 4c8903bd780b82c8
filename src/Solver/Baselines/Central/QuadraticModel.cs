using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Qp;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>
/// SQP's subproblem: the constraints linearised, under a convex bound on the Lagrangian's curvature. Its variables are the
/// steps over their scales. A constraint joins only two neighbouring steps of time, so the problem is banded.
/// </summary>
internal sealed class QuadraticModel
{
    /// <summary>A little curvature for every variable, so that a step is unique where the cost is flat.</summary>
    private const double LeastCurvature = 1e-3;

    /// <summary>About 150 zones for ten steps. Past it, the factoring between two looks at the deadline takes too long.</summary>
    private const long MostBandEntries = 10_000_000;

    /// <summary>A step that nearly solves its subproblem is still worth a line search.</summary>
    private static readonly QpSettings Settings = new() { Tolerance = 1e-7, MostIterations = 50 };

    private readonly NonlinearProgram program;
    private readonly Derivatives derivatives;
    private readonly double[] scales, gradient, jacobian, hessian;
    private readonly (int Row, int FirstVariable, int Length, int[] Entries)[] rows;
    private readonly QpProblem qp;
    private readonly QpWorkspace workspace;
    private readonly QpSolution solution;

    public QuadraticModel(NonlinearProgram program, Derivatives derivatives)
    {
        (this.program, this.derivatives) = (program, derivatives);
        scales = [.. program.Unknowns.Select(variable => variable.Scale)];
        (gradient, Step, Multipliers) =
            (new double[scales.Length], new double[scales.Length], new double[program.IsEquation.Count]);
        (jacobian, hessian) = (new double[derivatives.JacobianEntries.Count], new double[derivatives.HessianEntries.Count]);
        rows =
        [
            .. from entry in derivatives.JacobianEntries.Index()
               group entry by entry.Item.Row into row
               let first = row.Min(entry => entry.Item.Column)
               orderby row.Key
               select (row.Key, first, row.Max(entry => entry.Item.Column) - first + 1,
                   row.Select(entry => entry.Index).ToArray()),
        ];

        var bandwidth = rows.Max(row => row.Length) - 1;
        if ((long)scales.Length * bandwidth > MostBandEntries)
            throw new ControllerUnavailableException("This building is too large for the sqp controller. Use joint.");

        qp = new QpProblem(scales.Length, bandwidth, rows.Length + 2 * scales.Length);
        (workspace, solution) = (new QpWorkspace(qp), new QpSolution(qp));
    }

    public double[] Step { get; }

    /// <summary>The λ of f + Σ λ g. Those of one solve give the curvature of the next.</summary>
    public double[] Multipliers { get; }

    /// <summary>What the whole step changes in the objective, to first order.</summary>
    public double ObjectiveSlope => gradient.Select((slope, i) => slope * Step[i]).Sum();

    /// <returns>False if the deadline passed first.</returns>
    public bool TrySolveAt(double[] x, CancellationToken deadline)
    {
        qp.Clear();
        AddObjective(x);
        AddConstraints(x);
        AddBounds(x);
        QpSolver.Solve(qp, Settings, workspace, solution, deadline);

        for (var i = 0; i < Step.Length; i++)
            Step[i] = Math.Clamp(x[i] + scales[i] * solution.X[i], program.Unknowns[i].Low, program.Unknowns[i].High) - x[i];
        for (var row = 0; row < rows.Length; row++)
            Multipliers[rows[row].Row] = -solution.Multipliers[row];
        return !deadline.IsCancellationRequested;
    }

    /// <summary>A product h x y has no minimum; h x y + |h| (x² + y²)/2 is the nearest form that has.</summary>
    private void AddObjective(double[] x)
    {
        derivatives.Gradient(x, gradient);
        for (var i = 0; i < scales.Length; i++)
            (qp.Linear[i], qp.Quadratic[i, i]) = (scales[i] * gradient[i], LeastCurvature);

        derivatives.Hessian(x, objectiveWeight: 1, Multipliers, hessian);
        foreach (var (entry, (row, column)) in derivatives.HessianEntries.Index())
        {
            var curvature = hessian[entry] * scales[row] * scales[column];
            qp.Quadratic[row, row] += Math.Abs(curvature);
            if (row == column)
                continue;
            qp.Quadratic[column, column] += Math.Abs(curvature);
            qp.Quadratic[row, column] = curvature;
        }
    }

    /// <summary>g + J d ≥ 0 is written as −J d ≤ g, and an equation likewise.</summary>
    private void AddConstraints(double[] x)
    {
        derivatives.Jacobian(x, jacobian);
        var values = new double[program.IsEquation.Count];
        derivatives.Evaluate(x, values);
        foreach (var (row, first, length, entries) in rows)
        {
            var slopes = new double[length];
            foreach (var entry in entries)
            {
                var variable = derivatives.JacobianEntries[entry].Column;
                slopes[variable - first] = -jacobian[entry] * scales[variable];
            }

            _ = program.IsEquation[row] ? qp.AddEquality(first, slopes, values[row]) : qp.AddAtMost(first, slopes, values[row]);
        }
    }

    private void AddBounds(double[] x)
    {
        foreach (var (i, variable) in program.Unknowns.Index())
        {
            if (double.IsFinite(variable.Low))
                qp.AddAtMost(i, [-1], (x[i] - variable.Low) / variable.Scale);
            if (double.IsFinite(variable.High))
                qp.AddAtMost(i, [1], (variable.High - x[i]) / variable.Scale);
        }
    }
}
