using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Lower;

namespace HvacCloud.Solver.Tldm.Damper;

/// <summary>A plan with its objective on the exact model.</summary>
internal sealed record ScoredPlan(CheckedPlan Plan, double Objective);

/// <summary>
/// The second phase of the LLC: takes back the extra flow that a zone cannot bear, and makes up for it with outdoor air. The
/// paper holds that flow is always the cheaper of the two. It is not, so plans that take back more are tried as well.
/// </summary>
internal sealed class SecondPhase(CheckedPlan cooling, LowerLevel lower, Dampers dampers)
{
    /// <summary>The shares of the first phase's extra flow that the leaner plans keep.</summary>
    private static readonly double[] LeanShares = [0.5, 0];

    private readonly Problem problem = cooling.Problem;
    private readonly BandKeeper band = new(cooling);

    /// <summary>The plan that is best on the exact model.</summary>
    public ScoredPlan Run() =>
        Candidates().Select(plan => new ScoredPlan(plan, plan.Objective())).MinBy(scored => scored.Objective)!;

    private IEnumerable<CheckedPlan> Candidates()
    {
        var hasExtraFlow = !lower.FlowKgS.All.SequenceEqual(lower.LeastKgS.All);
        var hasReheat = problem.Building.Zones.Any(zone => zone.MaxReheatKw > 0);
        foreach (var remedy in Enum.GetValues<Remedy>().Where(remedy => hasReheat || remedy != Remedy.Reheat))
        {
            var full = WithExtraFlow(1);
            var tooCold = band.Apply(full, remedy);
            yield return WithOutdoorAir(full, full);

            foreach (var share in hasExtraFlow && remedy != Remedy.KeepFlow ? LeanShares : [])
            {
                var lean = WithExtraFlow(share);
                band.Apply(lean, remedy);
                yield return WithOutdoorAir(lean, full);
            }

            if (!tooCold)
                yield break;
        }
    }

    private StepControls[] WithExtraFlow(double share) =>
    [
        .. cooling.Controls.Select((cooled, step) =>
        {
            var controls = cooled.Copy();
            for (var zone = 0; zone < problem.ZoneCount; zone++)
                controls.FlowKgS[zone] = double.Lerp(lower.LeastKgS[zone, step], lower.FlowKgS[zone, step], share);
            EquipmentLimits.Enforce(problem, step, controls);
            return controls;
        }),
    ];

    private CheckedPlan WithOutdoorAir(StepControls[] steps, StepControls[] full)
    {
        var raise = new DamperRaise(cooling, steps, full, dampers.ForVentilation);
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
            raise.Apply(ahu);
        return new CheckedPlan(problem, raise.Controls());
    }
}
