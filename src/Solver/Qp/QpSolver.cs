namespace HvacCloud.Solver.Qp;

/// <summary>
/// Mehrotra's predictor-corrector interior-point method, for banded problems. Its time grows in proportion to the variables.
/// It keeps nothing between solves and allocates nothing, so the same problem always gives the same bits.
/// </summary>
internal static class QpSolver
{
    public static QpStatus Solve(
        QpProblem problem, QpSettings settings, QpWorkspace workspace, QpSolution solution, CancellationToken deadline = default)
    {
        workspace.Start(problem);
        var iterations = 0;
        var error = workspace.Linearise(problem, settings);
        while (error > settings.Tolerance && iterations < settings.MostIterations && !deadline.IsCancellationRequested)
        {
            workspace.Factor(problem, settings);
            var target = Predict(problem, workspace);
            var length = workspace.FindStep(problem, target, longest: 1 / settings.StepToBoundary);
            workspace.Advance(problem, settings.StepToBoundary * length);
            error = workspace.Linearise(problem, settings);
            iterations++;
        }

        workspace.CopyTo(problem, solution);
        solution.Iterations = iterations;
        return solution.Status = error <= settings.Tolerance ? QpStatus.Solved
            : error <= settings.ReducedTolerance ? QpStatus.NearlySolved
            : QpStatus.NotConverged;
    }

    /// <summary>The further a step straight at the optimum gets, the smaller the products that the real step aims for.</summary>
    private static double Predict(QpProblem problem, QpWorkspace workspace)
    {
        if (workspace.ComplementarityPairs == 0)
            return 0;

        var gap = workspace.Gap(problem, 0);
        var left = Math.Min(1, workspace.Gap(problem, workspace.FindStep(problem, target: 0, longest: 1)) / gap);
        return left * left * left * gap / workspace.ComplementarityPairs;
    }
}

/// <summary>The solver's options, with every default. They apply to rows and an objective that are scaled to size one.</summary>
internal sealed record QpSettings
{
    public static QpSettings Default { get; } = new();

    public int MostIterations { get; init; } = 100;

    /// <summary>The relative error allowed in the rows, in stationarity and in the duality gap.</summary>
    public double Tolerance { get; init; } = 1e-10;

    public double ReducedTolerance { get; init; } = 1e-4;

    /// <summary>How much of the way to the nearest bound a step may go.</summary>
    public double StepToBoundary { get; init; } = 0.995;

    /// <summary>Damps a step of the variables, so that P may be singular. It does not move the optimum.</summary>
    public double PrimalDamping { get; init; } = 1e-10;

    /// <summary>Damps a step of the multipliers, so that equalities fit the band and may repeat. Nor does this.</summary>
    public double DualDamping { get; init; } = 1e-9;
}

internal enum QpStatus
{
    Solved,

    /// <summary>Only the reduced tolerance was met, as happens when rows leave next to no room between them.</summary>
    NearlySolved,

    /// <summary>The time ran out, or the iterations, as they do when a problem is infeasible or unbounded.</summary>
    NotConverged,
}

/// <summary>Where a solve leaves its answer. One solution serves any number of solves of one size.</summary>
internal sealed class QpSolution(QpProblem problem)
{
    public QpStatus Status { get; set; } = QpStatus.NotConverged;

    public int Iterations { get; set; }

    /// <summary>With the penalties of the soft rows.</summary>
    public double Objective { get; set; }

    public double[] X { get; } = new double[problem.Variables];

    /// <summary>By how much the objective falls for each unit that a row's bound rises.</summary>
    public double[] Multipliers { get; } = new double[problem.MostRows];
}
