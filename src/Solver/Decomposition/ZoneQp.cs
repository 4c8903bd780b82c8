using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Qp;

namespace HvacCloud.Solver.Decomposition;

/// <summary>One zone's quadratic programme over the horizon, written step by step in <see cref="Affine"/> expressions.</summary>
internal sealed class ZoneQp
{
    private const int VariablesPerStep = 3;
    private const int MostRowsPerStep = 8;

    private static readonly QpSettings Settings = new() { Tolerance = 1e-7, MostIterations = 60 };

    private readonly QpWorkspace workspace;

    public ZoneQp(int horizon)
    {
        Problem = new QpProblem(1 + VariablesPerStep * horizon, bandwidth: VariablesPerStep, MostRowsPerStep * horizon);
        Solution = new QpSolution(Problem);
        workspace = new QpWorkspace(Problem);
    }

    public QpProblem Problem { get; }

    public QpSolution Solution { get; }

    /// <summary>
    /// The state at a step's start, counted in units from its measured value. At the first step it is that value.
    /// </summary>
    public static Affine Start(int step, double measured, double unit) => new(Start: step == 0 ? 0 : unit, Constant: measured);

    public static Affine End(double measured, double unit) => new(End: unit, Constant: measured);

    public void Clear() => Problem.Clear();

    /// <returns>The row's index.</returns>
    public int Equal(int step, Affine left, Affine right)
    {
        var a = left - right;
        return Problem.AddEquality(VariablesPerStep * step, [a.Start, a.Flow, a.Other, a.End], -a.Constant);
    }

    public void AtMost(int step, Affine left, Affine right, double penalty = double.PositiveInfinity)
    {
        var a = left - right;
        Problem.AddAtMost(VariablesPerStep * step, [a.Start, a.Flow, a.Other, a.End], -a.Constant, penalty);
    }

    public void Between(int step, double low, Affine value, double high)
    {
        if (low >= high)
        {
            Equal(step, value, low);
            return;
        }

        AtMost(step, low, value);
        AtMost(step, value, high);
    }

    public void AddCost(int step, Affine cost)
    {
        var linear = Problem.Linear.AsSpan(VariablesPerStep * step);
        linear[0] += cost.Start;
        linear[1] += cost.Flow;
        linear[2] += cost.Other;
        linear[3] += cost.End;
    }

    /// <summary>Adds ½ × weight × a² to the cost.</summary>
    public void AddSquare(int step, double weight, Affine a)
    {
        Problem.Quadratic.AddOuterProduct(VariablesPerStep * step, [a.Start, a.Flow, a.Other, a.End], weight);
        AddCost(step, weight * a.Constant * a);
    }

    public bool TrySolve() => QpSolver.Solve(Problem, Settings, workspace, Solution) != QpStatus.NotConverged;

    public double ValueOf(int step, Affine a)
    {
        var x = Solution.X.AsSpan(VariablesPerStep * step);
        return a.Start * x[0] + a.Flow * x[1] + a.Other * x[2] + a.End * x[3] + a.Constant;
    }
}

/// <summary>
/// A constant plus multiples of the four variables that one step touches: the state at its start, the flow, one more
/// decision, and the state at its end. It lets a constraint be written as the paper writes it.
/// </summary>
internal readonly record struct Affine(double Start = 0, double Flow = 0, double Other = 0, double End = 0, double Constant = 0)
{
    public static implicit operator Affine(double constant) => new(Constant: constant);

    public static Affine operator +(Affine a, Affine b) =>
        new(a.Start + b.Start, a.Flow + b.Flow, a.Other + b.Other, a.End + b.End, a.Constant + b.Constant);

    public static Affine operator *(double factor, Affine a) =>
        new(factor * a.Start, factor * a.Flow, factor * a.Other, factor * a.End, factor * a.Constant);

    public static Affine operator -(Affine a, Affine b) => a + -1 * b;
}

/// <summary>
/// Solves zones one after another. It adds to no totals: the coordinator sums their iterates, in their own order.
/// </summary>
internal sealed class ZoneLoop(Action<int> solveZone) : IZoneWorker
{
    public void Solve(ZoneRange zones, Span<double> totals)
    {
        for (var zone = zones.First; zone < zones.End; zone++)
            solveZone(zone);
    }
}
