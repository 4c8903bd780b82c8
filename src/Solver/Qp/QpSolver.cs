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
        if (workspace.Pairs == 0)
            return 0;

        var gap = workspace.Gap(problem, 0);
        var left = Math.Min(1, workspace.Gap(problem, workspace.FindStep(problem, target: 0, longest: 1)) / gap);
        return left * left * left * gap / workspace.Pairs;
    }
}
