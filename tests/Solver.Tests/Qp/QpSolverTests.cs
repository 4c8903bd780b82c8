using System.Globalization;
using HvacCloud.Solver.Qp;

namespace HvacCloud.Solver.Tests.Qp;

public sealed class QpSolverTests
{
    [Fact]
    public void Solve_ProjectionOntoAPlane_GivesTheClosedFormAndItsMultiplier()
    {
        var problem = Distance(3, 1, 2);
        problem.AddEquality(0, [2, 2, 2], 6);

        var solution = Solve(problem);

        Assert.Equal([2, 0, 1], solution.X, (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Equal(0.5, solution.Multipliers[0], 1e-7);
    }

    [Theory]
    [InlineData(0.5, 2.5)]
    [InlineData(1.5, 1.5)]
    [InlineData(50, 1)]
    [InlineData(double.PositiveInfinity, 1)]
    public void Solve_SoftBound_IsViolatedUntilItsMultiplierEqualsThePenalty(double penalty, double expected)
    {
        var problem = Distance(3);
        problem.AddAtMost(0, [1], 1, penalty);

        var solution = Solve(problem);

        Assert.Equal(expected, solution.X[0], 1e-6);
        Assert.Equal(3 - expected, solution.Multipliers[0], 1e-6);
    }

    [Fact]
    public void Solve_RepeatedRowsAndNoInterior_StillSolves()
    {
        var problem = Distance(3, 1);
        problem.AddEquality(0, [1, 1], 1);
        problem.AddEquality(0, [2, 2], 2);
        problem.AddAtMost(0, [1], 0.25);
        problem.AddAtMost(0, [-1], -0.25);

        Assert.Equal([0.25, 0.75], Solve(problem).X, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    public void Solve_NoAnswer_IsAStatus(double bound)
    {
        var problem = Distance(0);
        problem.AddAtMost(0, [1], bound);
        problem.AddAtMost(0, [-1], bound);

        var status = QpSolver.Solve(problem, QpSettings.Default, new(problem), new(problem), CancellationToken.None);

        Assert.Equal(QpStatus.NotConverged, status);
    }

    [Fact]
    public void AddAtMost_RowWiderThanTheBand_IsRefused() =>
        Assert.Throws<ArgumentException>(() => new QpProblem(3, 1, 1).AddAtMost(0, [1, 0, 1], 0));

    [Fact]
    public void Solve_MarosMeszarosProblems_ReachThePublishedOptima()
    {
        var optima = File.ReadLines(Repository.Reference("data", "qp", "optimal_values.csv")).Skip(1).ToList();

        Assert.NotEmpty(optima);
        Assert.All(optima.Select(line => line.Split(',')), fields =>
        {
            var file = new QpsFile(Repository.Reference("data", "qp", $"{fields[0]}.QPS"));
            var optimum = double.Parse(fields[3], CultureInfo.InvariantCulture);
            Assert.Equal(optimum, Solve(file.ToProblem()).Objective + file.Constant, 1e-5 * Math.Max(1, Math.Abs(optimum)));
        });
    }

    /// <summary>Minimise half the squared distance to a point.</summary>
    private static QpProblem Distance(params double[] point)
    {
        var problem = new QpProblem(point.Length, point.Length - 1, mostRows: 4);
        for (var i = 0; i < point.Length; i++)
            (problem.Quadratic[i, i], problem.Linear[i]) = (1, -point[i]);
        return problem;
    }

    private static QpSolution Solve(QpProblem problem)
    {
        var solution = new QpSolution(problem);
        Assert.Equal(QpStatus.Solved, QpSolver.Solve(problem, QpSettings.Default, new QpWorkspace(problem), solution));
        return solution;
    }
}
