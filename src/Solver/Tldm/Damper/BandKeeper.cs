using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Tldm.Damper;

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
internal sealed class BandKeeper(CheckedPlan cooling)
{
    private const double ToleranceK = 1e-3;

    private readonly Problem problem = cooling.Problem;
    private readonly Grid coldestC = Coldest(cooling);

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

    /// <summary>
    /// A zone may be colder than the ULC left it by what its band allows, and by no more than it can win back in time by
    /// cooling less. So a morning's warm-up is not undone by the night's fresh air.
    /// </summary>
    public static Grid Coldest(CheckedPlan cooling)
    {
        var problem = cooling.Problem;
        var coldestC = Grid.ByZone(problem);
        for (var zone = 0; zone < problem.ZoneCount; zone++)
        {
            var slackK = double.PositiveInfinity;
            for (var step = problem.Horizon - 1; step >= 0; step--)
            {
                var (limits, controls, outcome) = (problem.At(step, zone), cooling.Controls[step], cooling.Outcomes[step]);
                slackK = Math.Max(0, Math.Min(slackK, outcome.End.TempC[zone] - limits.MinTempC));
                coldestC[zone, step] = outcome.End.TempC[zone] - slackK;

                var balance = Balance.Heat(problem, step, zone, addedKw: 0);
                var removed = (controls.FlowKgS[zone] - limits.MinFlowKgS) * (outcome.Mean.TempC[zone] - balance.Supply);
                slackK += Math.Max(0, removed - controls.ReheatKw[zone] / Air.SpecificHeatKjPerKgK) / balance.InertiaKgS;
            }
        }

        return coldestC;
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

        Balance Heat(double kw) => Balance.Heat(problem, step, zone, wallKw + kw);
    }
}
