using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>
/// The ventilation floor, u m_i ≥ V_i, as least flows. It has no dynamics, so the coordinator finds them alone.
/// </summary>
internal static class VentilationFloor
{
    /// <summary>V_i / u, at the u that a plan's flows give once they are raised to the floor.</summary>
    public static Grid LeastFlows(CheckedPlan plan, Func<int, int, double> damperByAhuAndStep)
    {
        var (problem, leastKgS) = (plan.Problem, Grid.ByZone(plan.Problem));
        for (var step = 0; step < problem.Horizon; step++)
        {
            double[] flowKgS = [.. plan.Controls[step].FlowKgS];
            for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
            {
                var unusedShare = Raise(problem, step, ahu, damperByAhuAndStep(ahu, step), flowKgS);
                foreach (var zone in problem.Topology.ZonesOf(ahu))
                    leastKgS[zone, step] = problem.At(step, zone).OutdoorAirNeededKgS / unusedShare;
            }
        }

        return leastKgS;
    }

    /// <summary>Raises the flows of an AHU's zones, in place, as far as the floor asks and their boxes allow.</summary>
    /// <returns>u, which is above zero.</returns>
    public static double Raise(Problem problem, int step, int ahu, double outdoorShare, double[] flowKgS)
    {
        var usedKgS = problem.OutdoorAirUsedKgS(step, ahu);
        if (usedKgS <= 0)
            return 1;

        // More flow brings in more outdoor air, so u is where the flows that it asks for just bring it about.
        var unusedShare = RootSearch.First(
            share => share - Ventilation.UnusedOutdoorAirShare(outdoorShare, TotalKgS(share), usedKgS), from: 1, to: 1e-6);
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            flowKgS[zone] = FlowKgS(zone, unusedShare);
        return unusedShare;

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
