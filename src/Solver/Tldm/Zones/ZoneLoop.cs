using HvacCloud.Solver.Execution;

namespace HvacCloud.Solver.Tldm.Zones;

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
