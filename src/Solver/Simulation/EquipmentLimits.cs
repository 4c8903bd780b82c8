using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>The hard limits of the boxes, the fans and the dampers.</summary>
internal static class EquipmentLimits
{
    /// <summary>
    /// Moves a step's controls, in place, inside every limit. A value that is not a number becomes its lower limit.
    /// </summary>
    public static void Enforce(Problem problem, int step, StepControls controls)
    {
        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            ref readonly var box = ref problem.At(step, zone);
            controls.FlowKgS[zone] = Clamp(controls.FlowKgS[zone], box.MinFlowKgS, box.MaxFlowKgS);
        }

        for (var index = 0; index < problem.Building.Ahus.Count; index++)
        {
            var ahu = problem.Building.Ahus[index];
            controls.OutdoorAirFraction[index] =
                Clamp(controls.OutdoorAirFraction[index], ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
            FitCapacity(problem, step, index, controls.FlowKgS);
        }

        for (var zone = 0; zone < problem.ZoneCount; zone++)
            controls.ReheatKw[zone] =
                Clamp(controls.ReheatKw[zone], 0, problem.At(step, zone).MostReheatKw(controls.FlowKgS[zone]));
    }

    /// <summary>Cuts raised flows back to an AHU's capacity: what it has left is shared in proportion to each raise.</summary>
    public static void ShareSpareFlow(Problem problem, int ahu, double[] beforeKgS, double[] raisedKgS)
    {
        var overKgS = problem.Topology.Sum(ahu, raisedKgS) - problem.Building.Ahus[ahu].MaxFlowKgS;
        var askedKgS = 0.0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            askedKgS += Math.Max(0, raisedKgS[zone] - beforeKgS[zone]);
        if (overKgS <= 0 || askedKgS <= 0)
            return;

        foreach (var zone in problem.Topology.ZonesOf(ahu))
            raisedKgS[zone] -= Math.Max(0, raisedKgS[zone] - beforeKgS[zone]) * Math.Min(1, overKgS / askedKgS);
    }

    /// <summary>A full AHU starves its boxes alike: each loses the same share of what it has above its minimum.</summary>
    private static void FitCapacity(Problem problem, int step, int ahu, double[] flowKgS)
    {
        double totalKgS = problem.Topology.Sum(ahu, flowKgS), capacityKgS = problem.Building.Ahus[ahu].MaxFlowKgS;
        if (totalKgS <= capacityKgS)
            return;

        var leastKgS = problem.LeastFlowKgS(step, ahu);
        var kept = capacityKgS > leastKgS ? (capacityKgS - leastKgS) / (totalKgS - leastKgS) : 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var minKgS = problem.At(step, zone).MinFlowKgS;
            flowKgS[zone] = minKgS + kept * (flowKgS[zone] - minKgS);
        }
    }

    private static double Clamp(double value, double low, double high) => value > low ? Math.Min(value, high) : low;
}
