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
        var building = problem.Building;
        for (var ahu = 0; ahu < building.Ahus.Count; ahu++)
        {
            ref readonly var limits = ref problem.AhuAt(step, ahu);
            controls.OutdoorAirFraction[ahu] =
                Clamp(controls.OutdoorAirFraction[ahu], limits.MinOutdoorAirFraction, limits.MaxOutdoorAirFraction);
            controls.SupplyTempC?[ahu] = Clamp(controls.SupplyTempC[ahu], building.Ahus[ahu].SupplyTempC, limits.MaxSupplyC);
            controls.FanOn?[ahu] |= !limits.MayStop;

            foreach (var zone in problem.Topology.ZonesOf(ahu))
            {
                ref readonly var box = ref problem.At(step, zone);
                controls.FlowKgS[zone] = controls.Runs(ahu) ? Clamp(controls.FlowKgS[zone], box.MinFlowKgS, box.MaxFlowKgS) : 0;
            }

            if (controls.Runs(ahu))
                FitFan(problem, step, ahu, controls.FlowKgS);
            foreach (var zone in problem.Topology.ZonesOf(ahu))
            {
                var mostKw = building.Zones[zone].MostReheatKw(controls.FlowKgS[zone], controls.SupplyC(building, ahu));
                controls.ReheatKw[zone] = Clamp(controls.ReheatKw[zone], 0, Math.Min(mostKw, problem.At(step, zone).MaxReheatKw));
            }
        }
    }

    /// <summary>An interior point never reaches its limits, so a box or a valve that is all but shut is shut.</summary>
    public static void ShutTraces(Problem problem, StepControls[] steps)
    {
        const double TraceShare = 2e-4;
        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            var traceKgS = TraceShare * Typical.SizeKgS(problem.Building.Zones[zone]);
            for (var step = 0; step < steps.Length; step++)
            {
                var ((flowKgS, reheatKw, _), leastKgS) = (steps[step], problem.At(step, zone).MinFlowKgS);
                flowKgS[zone] = flowKgS[zone] < leastKgS + traceKgS ? leastKgS : flowKgS[zone];
                reheatKw[zone] = reheatKw[zone] < Typical.WarmthK * traceKgS ? 0 : reheatKw[zone];
            }
        }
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

    /// <summary>
    /// A full AHU starves its boxes alike: each loses the same share of what it has above its minimum. One below its least flow
    /// opens them alike.
    /// </summary>
    private static void FitFan(Problem problem, int step, int ahu, double[] flowKgS)
    {
        var totalKgS = problem.Topology.Sum(ahu, flowKgS);
        var fittedKgS = Math.Clamp(totalKgS, problem.Building.Ahus[ahu].MinFlowKgS, problem.Building.Ahus[ahu].MaxFlowKgS);
        if (fittedKgS == totalKgS)
            return;

        double LimitKgS(int zone) => fittedKgS < totalKgS ? problem.At(step, zone).MinFlowKgS : problem.At(step, zone).MaxFlowKgS;
        var roomKgS = 0.0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            roomKgS += LimitKgS(zone) - flowKgS[zone];

        var share = roomKgS == 0 ? 0 : Math.Clamp((fittedKgS - totalKgS) / roomKgS, 0, 1);
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            flowKgS[zone] = double.Lerp(flowKgS[zone], LimitKgS(zone), share);
    }

    private static double Clamp(double value, double low, double high) => value > low ? Math.Min(value, high) : low;
}
