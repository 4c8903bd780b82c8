using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>
/// Holds CO2 and the ventilation floor by flow alone, one step after another. The envelopes are a relaxation, so the first
/// phase's flows fall a little short; and at a damper that is less open than the one it was given, they fall further.
/// </summary>
internal sealed class Co2Recovery(Problem problem)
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

    /// <summary>More flow through a zone of high CO2 raises the supply's, so the zones are swept until none rises.</summary>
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
            var balance = ZoneBalance.Co2(problem, step, zone, supplyPpm);
            raisedKgS[zone] = RootSearch.First(
                flow => balance.End(startPpm[zone], flow) - limits.MaxCo2Ppm, flowKgS[zone, step], limits.MaxFlowKgS);
            raised |= raisedKgS[zone] > flowKgS[zone, step];
        }

        return raised;
    }
}

/// <summary>What to do about a zone that the LLC's extra flow makes too cold.</summary>
internal enum Remedy
{
    CutFlow,

    /// <summary>Cut only what the box's reheat cannot make up for.</summary>
    Reheat,

    /// <summary>Reheat, and otherwise let the zone be cold.</summary>
    KeepFlow,
}

/// <summary>The thermal half of Algorithm 2: rolls new flows out on the exact model, and keeps the zones warm enough.</summary>
internal sealed class ThermalRecovery(CheckedPlan cooling)
{
    private const double ToleranceK = 1e-3;

    private readonly Problem problem = cooling.Problem;
    private readonly Grid coldestC = ThermalIterates.Coldest(cooling);

    /// <summary>Changes the controls in place.</summary>
    /// <returns>Whether any zone was too cold.</returns>
    public bool Apply(StepControls[] steps, Remedy remedy)
    {
        var (plant, state, tooCold) = (new Plant(problem), problem.Start, false);
        for (var step = 0; step < steps.Length; step++)
        {
            var outcome = plant.Step(state, problem.Steps[step], steps[step]);
            var changed = false;
            for (var zone = 0; zone < problem.ZoneCount; zone++)
            {
                if (outcome.End.TempC[zone] >= coldestC[zone, step] - ToleranceK)
                    continue;
                Warm(step, zone, state.TempC[zone], outcome, steps[step], remedy);
                changed = tooCold = true;
            }

            state = (changed ? plant.Step(state, problem.Steps[step], steps[step]) : outcome).End;
        }

        return tooCold;
    }

    private void Warm(int step, int zone, double startC, StepOutcome outcome, StepControls controls, Remedy remedy)
    {
        var limits = problem.At(step, zone);
        var wallKw = problem.Topology.WallInflowKw(zone, outcome.Mean.TempC);
        double flowKgS = controls.FlowKgS[zone], reheatKw = controls.ReheatKw[zone];
        var targetC = coldestC[zone, step] + EndC(flowKgS, reheatKw) - outcome.End.TempC[zone];

        // A box that heats needs its air to carry the heat, and no box can hold the ventilation floor on less than V_i.
        var leastKgS = Math.Max(limits.MinFlowKgS, limits.OutdoorAirNeededKgS);
        if (limits.ReheatKwPerKgS > 0)
            leastKgS = Math.Max(leastKgS, reheatKw / limits.ReheatKwPerKgS);

        if (remedy != Remedy.CutFlow)
            reheatKw = RootSearch.First(kw => targetC - EndC(flowKgS, kw), reheatKw, limits.MostReheatKw(flowKgS));
        if (remedy != Remedy.KeepFlow && leastKgS < flowKgS && outcome.Mean.TempC[zone] > Heat(0).Supply)
            flowKgS = RootSearch.First(flow => targetC - EndC(flow, reheatKw), flowKgS, leastKgS);
        (controls.FlowKgS[zone], controls.ReheatKw[zone]) = (flowKgS, Math.Min(reheatKw, limits.MostReheatKw(flowKgS)));

        double EndC(double flow, double kw) => Heat(Math.Min(kw, limits.MostReheatKw(flow))).End(startC, flow);

        ZoneBalance Heat(double kw) => ZoneBalance.Heat(problem, step, zone, wallKw + kw);
    }
}
