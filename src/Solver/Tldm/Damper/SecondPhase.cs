using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm.Damper;

/// <summary>
/// The second phase of the LLC: takes back the extra flow that a zone cannot bear, and makes up for it with outdoor air.
/// </summary>
internal sealed class SecondPhase(CheckedPlan cooling, Grid ventilatedKgS)
{
    private static readonly double[] ExtraShares = [1, 0.5, 0];

    private readonly Problem problem = cooling.Problem;
    private readonly BandKeeper band = new(cooling);

    /// <summary>The best, on the exact model, of the ways to do that.</summary>
    public (CheckedPlan Plan, double Objective) Run() =>
        Candidates().Select(WithOutdoorAir).Select(plan => (plan, plan.Objective())).MinBy(scored => scored.Item2);

    private IEnumerable<StepControls[]> Candidates()
    {
        foreach (var extraShare in ExtraShares)
        {
            foreach (var remedy in Enum.GetValues<Remedy>())
            {
                var steps = WithExtraFlow(extraShare);
                var tooCold = band.Apply(steps, remedy);
                yield return steps;
                if (!tooCold)
                    break;
            }
        }
    }

    private StepControls[] WithExtraFlow(double share) =>
    [
        .. cooling.Controls.Select((cooled, step) =>
        {
            var controls = cooled.Copy();
            for (var zone = 0; zone < problem.ZoneCount; zone++)
                controls.FlowKgS[zone] += share * (ventilatedKgS[zone, step] - cooled.FlowKgS[zone]);
            EquipmentLimits.Enforce(problem, step, controls);
            return controls;
        }),
    ];

    private CheckedPlan WithOutdoorAir(StepControls[] steps)
    {
        var (flowKgS, damper) = (new Grid(problem.ZoneCount, steps.Length), new Grid(problem.Building.Ahus.Count, steps.Length));
        var outcomes = new Plant(problem).Rollout(problem.Start, problem.Steps, steps);
        for (var step = 0; step < steps.Length; step++)
        {
            flowKgS.SetColumn(step, steps[step].FlowKgS);
            damper.SetColumn(step, steps[step].OutdoorAirFraction);
        }

        double[][] ppm = [.. Enumerable.Range(0, steps.Length + 1).Select(_ => problem.Start.Co2Ppm.ToArray())];
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
            new DamperRaise(problem, ahu, flowKgS, damper).Apply(ppm, [.. outcomes.Select(each => each.Ahus[ahu].ReturnKgSK)]);
        return new CheckedPlan(problem, [.. steps.Select((each, step) => each with { OutdoorAirFraction = damper.Column(step) })]);
    }
}
