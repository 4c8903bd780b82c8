using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Lower;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Tldm.Damper;

/// <summary>
/// Holds CO2 and the ventilation floor by flow alone, one step after another. The envelopes are a relaxation, so the first
/// phase's flows fall a little short; and at a damper that is less open than the one it was given, they fall further.
/// </summary>
internal sealed class FlowRaise(Problem problem)
{
    private const int MostSweeps = 8;

    private readonly Grid flowKgS = Grid.ByZone(problem);
    private readonly double[] startPpm = new double[problem.ZoneCount], endPpm = new double[problem.ZoneCount];

    /// <summary>Raises the flows in place, at the controls' own dampers, as far as the boxes and the AHUs allow.</summary>
    public void Apply(StepControls[] steps)
    {
        problem.Start.Co2Ppm.CopyTo(startPpm, 0);
        for (var step = 0; step < steps.Length; step++)
        {
            double[] beforeKgS = [.. steps[step].FlowKgS];
            for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
                Raise(step, ahu, steps[step], beforeKgS);
            endPpm.CopyTo(startPpm, 0);
        }
    }

    /// <summary>More flow through a stuffy zone makes the supply air stuffier, so the zones are swept until none rises.</summary>
    private void Raise(int step, int ahu, StepControls controls, double[] beforeKgS)
    {
        var share = controls.OutdoorAirFraction[ahu];
        VentilationFloor.Raise(problem, step, ahu, share, controls.FlowKgS);
        for (var sweep = 0; ; sweep++)
        {
            EquipmentLimits.ShareSpareFlow(problem, ahu, beforeKgS, controls.FlowKgS);
            flowKgS.SetColumn(step, controls.FlowKgS);
            var supplyPpm = SupplyAir.Advance(problem, step, ahu, share, flowKgS, startPpm, endPpm);
            if (sweep == MostSweeps || !TryRaiseZones(step, ahu, supplyPpm, controls.FlowKgS))
                return;
        }
    }

    private bool TryRaiseZones(int step, int ahu, double supplyPpm, double[] raisedKgS)
    {
        var raised = false;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var limits = problem.At(step, zone);
            if (endPpm[zone] <= limits.MaxCo2Ppm + LowerLevel.NegligiblePpm || supplyPpm >= endPpm[zone])
                continue;
            var balance = Balance.Co2(problem, step, zone, supplyPpm);
            raisedKgS[zone] = RootSearch.First(
                flow => balance.End(startPpm[zone], flow) - limits.MaxCo2Ppm, flowKgS[zone, step], limits.MaxFlowKgS);
            raised |= raisedKgS[zone] > flowKgS[zone, step];
        }

        return raised;
    }
}
