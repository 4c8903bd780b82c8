using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Joint;

/// <summary>What passes between the coordinator and all zones alike: a row for each AHU and stage out, and totals back.</summary>
internal sealed class Broadcast(Problem problem, ZoneKernels kernels)
{
    private readonly int stages = problem.Horizon, width = kernels.Shared.Length;
    private readonly double[] rows = new double[problem.Building.Ahus.Count * problem.Horizon * kernels.Shared.Length];
    private bool moving;

    /// <summary>False in the round in which the zones answer, and true in the one in which they move.</summary>
    public bool Moving { get => moving; set => moving = value; }

    /// <summary>Each stage's own sums, and then those of each stage with each earlier one.</summary>
    public int TotalsPerAhu { get; } = problem.Horizon * kernels.StageSums.Length
        + problem.Horizon * (problem.Horizon - 1) / 2 * kernels.PairSums.Length;

    public Span<double> Row(int ahu, int stage) => rows.AsSpan((ahu * stages + stage) * width, width);

    /// <summary>Sets a symbol in every row.</summary>
    public void Set(Expr symbol, double value)
    {
        for (var i = kernels.Shared.OffsetOf(symbol); i < rows.Length; i += width)
            rows[i] = value;
    }

    /// <summary>Sets a symbol in each of an AHU's stages.</summary>
    public void Set(int ahu, Expr symbol, Column values)
    {
        var offset = kernels.Shared.OffsetOf(symbol);
        for (var stage = 0; stage < stages; stage++)
            Row(ahu, stage)[offset] = values[stage];
    }

    public void Pass(Wire wire)
    {
        wire.Pass(ref moving);
        wire.Pass(rows);
    }
}
