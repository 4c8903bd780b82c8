namespace HvacCloud.Solver.Qp;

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
