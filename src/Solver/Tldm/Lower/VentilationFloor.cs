using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Lower;

/// <summary>
/// The ventilation floor, u m_i ≥ V_i, as least flows. It has no dynamics, so the coordinator finds them alone.
/// </summary>
internal static class VentilationFloor
{
    /// <summary>Raises the flows of an AHU's zones, in place, as far as the floor asks and their boxes allow.</summary>
    public static void Raise(Problem problem, int step, int ahu, double outdoorShare, double[] flowKgS)
    {
        var usedKgS = problem.OutdoorAirUsedKgS(step, ahu);
        if (usedKgS <= 0)
            return;

        // More flow brings in more outdoor air, so u is where the flows that it asks for just bring it about.
        var unusedShare = Search.First(
            share => share - AhuBalance.UnusedOutdoorAirShare(outdoorShare, TotalKgS(share), usedKgS), from: 1, to: 1e-6);
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            flowKgS[zone] = FlowKgS(zone, unusedShare);

        double FlowKgS(int zone, double share) => Math.Max(
            flowKgS[zone], Math.Min(problem.At(step, zone).OutdoorAirNeededKgS / share, problem.At(step, zone).MaxFlowKgS));

        double TotalKgS(double share)
        {
            var totalKgS = 0.0;
            foreach (var zone in problem.Topology.ZonesOf(ahu))
                totalKgS += FlowKgS(zone, share);
            return totalKgS;
        }
    }
}
