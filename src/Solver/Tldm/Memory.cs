using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;

namespace HvacCloud.Solver.Tldm;

/// <summary>The grids that one slot hands to the next.</summary>
internal sealed class Memory(params Grid[] grids)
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
