using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Baselines.Rules;

/// <summary>
/// Demand-controlled ventilation, as a proportional loop: while a zone's CO2 rises through the last 200 ppm under its limit,
/// its minimum flow rises to the box's maximum, and the worst zone opens the outdoor-air damper likewise. The loop is played
/// minute by minute, and its means stand for it through the step.
/// </summary>
internal sealed class Co2Loop(Problem problem, int step, BuildingState start)
{
    public const double ProportionalBandPpm = 200;

    private readonly double[] co2Ppm = [.. start.Co2Ppm];
    private readonly double[] flowKgS = new double[problem.ZoneCount];

    /// <param name="least">The flows and dampers that temperature, the ventilation floor and the economizer ask for.</param>
    /// <param name="mostFlowKgS">The flow past which each zone would get too cold.</param>
    public StepControls MeanControls(StepControls least, double[] mostFlowKgS)
    {
        var mean = StepControls.Empty(problem.Building);
        var minutes = problem.Building.StepMinutes * problem.Steps[step].Length;
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
        {
            for (var minute = 0; minute < minutes; minute++)
            {
                var outdoorShare = Respond(ahu, least, mostFlowKgS);
                MixForAMinute(ahu, outdoorShare);
                mean.OutdoorAirFraction[ahu] += outdoorShare / minutes;
                foreach (var zone in problem.Topology.ZonesOf(ahu))
                    mean.FlowKgS[zone] += flowKgS[zone] / minutes;
            }
        }

        return mean;
    }

    /// <summary>Sets the flows of an AHU's zones, and returns its outdoor-air fraction.</summary>
    private double Respond(int index, StepControls least, double[] mostFlowKgS)
    {
        var worst = 0.0;
        foreach (var zone in problem.Topology.ZonesOf(index))
        {
            ref readonly var box = ref problem.At(step, zone);
            var demand = Demand(zone);
            var wantedKgS = Math.Min(double.Lerp(box.MinFlowKgS, box.MaxFlowKgS, demand), mostFlowKgS[zone]);
            flowKgS[zone] = Math.Max(least.FlowKgS[zone], wantedKgS);
            worst = Math.Max(worst, demand);
        }

        var ahu = problem.AhuAt(step, index);
        return Math.Max(
            least.OutdoorAirFraction[index], double.Lerp(ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction, worst));
    }

    /// <summary>From 0 to 1. A zone that should be empty is left alone until it passes its limit.</summary>
    private double Demand(int zone)
    {
        ref readonly var box = ref problem.At(step, zone);
        var fromPpm = box.Co2SourcePpmKgS > 0 ? box.MaxCo2Ppm - ProportionalBandPpm : box.MaxCo2Ppm;
        return problem.Building.Zones[zone].Co2Sensor ? Math.Clamp((co2Ppm[zone] - fromPpm) / ProportionalBandPpm, 0, 1) : 0;
    }

    /// <summary>An implicit step, which is stable however small the room.</summary>
    private void MixForAMinute(int ahu, double outdoorShare)
    {
        double totalKgS = 0, returnedPpmKgS = 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            totalKgS += flowKgS[zone];
            returnedPpmKgS += flowKgS[zone] * co2Ppm[zone];
        }

        var outdoorPpm = problem.Steps[step].Site.OutdoorCo2Ppm;
        var supplyPpm = totalKgS > 0 ? double.Lerp(returnedPpmKgS / totalKgS, outdoorPpm, outdoorShare) : outdoorPpm;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var heldKgS = problem.Building.Zones[zone].AirMassKg / 60;
            co2Ppm[zone] = (heldKgS * co2Ppm[zone] + problem.At(step, zone).Co2SourcePpmKgS + flowKgS[zone] * supplyPpm)
                / (heldKgS + flowKgS[zone]);
        }
    }
}
