using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Decomposition;

/// <summary>A value for each step of the horizon, for every zone or for every AHU.</summary>
internal readonly struct Grid(int rows, int steps)
{
    private readonly double[] values = new double[rows * steps];

    public Span<double> All => values;

    public ref double this[int row, int step] => ref values[row * steps + step];

    public static Grid ByZone(Problem problem) => new(problem.ZoneCount, problem.Horizon);

    public static Grid ByAhu(Problem problem) => new(problem.Building.Ahus.Count, problem.Horizon);

    public static Grid LeastDampers(Problem problem)
    {
        var damper = ByAhu(problem);
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
            damper.Row(ahu).Fill(problem.Building.Ahus[ahu].MinOutdoorAirFraction);
        return damper;
    }

    public static StepControls[] ToControls(Problem problem, Grid flowKgS, Grid reheatKw, Grid damper) =>
    [
        .. Enumerable.Range(0, problem.Horizon)
            .Select(step => new StepControls(flowKgS.Column(step), reheatKw.Column(step), damper.Column(step))),
    ];

    public Span<double> Row(int row) => values.AsSpan(row * steps, steps);

    public double Sum(ReadOnlySpan<int> someRows, int step)
    {
        var sum = 0.0;
        foreach (var row in someRows)
            sum += this[row, step];
        return sum;
    }

    public double[] Column(int step)
    {
        var column = new double[rows];
        for (var row = 0; row < rows; row++)
            column[row] = this[row, step];
        return column;
    }

    public void SetColumn(int step, ReadOnlySpan<double> column)
    {
        for (var row = 0; row < rows; row++)
            this[row, step] = column[row];
    }

    /// <summary>Moves the values earlier in time. The last one stands in for the steps that come into view.</summary>
    public void Shift(int stepsAgo)
    {
        for (var row = 0; row < rows; row++)
        {
            for (var step = 0; step < steps; step++)
                this[row, step] = this[row, Math.Min(step + stepsAgo, steps - 1)];
        }
    }
}

/// <summary>The grids that one slot hands to the next.</summary>
internal sealed class WarmStartGrids(params Grid[] grids)
{
    public double[] Save() => [.. Wire.Write(Pass).Select(value => double.IsFinite(value) ? value : 0)];

    /// <summary>Fills the grids from an earlier plan, shifted to now.</summary>
    /// <returns>False when there is none, or it has another shape.</returns>
    public bool TryRecall(WarmStart? warmStart)
    {
        if (warmStart is null || warmStart.Memory.Length != grids.Sum(grid => grid.All.Length))
            return false;

        Wire.Read(warmStart.Memory, Pass);
        Array.ForEach(grids, grid => grid.Shift(warmStart.StepsAgo));
        return true;
    }

    private void Pass(Wire wire) => Array.ForEach(grids, grid => wire.Pass(grid.All));
}
