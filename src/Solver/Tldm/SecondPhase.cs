using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>A plan with its objective on the exact model.</summary>
internal sealed record ScoredPlan(CheckedPlan Plan, double Objective);

/// <summary>
/// The second phase of the LLC: takes back the extra flow that a zone cannot bear, and makes up for it with outdoor air. The
/// paper holds that flow is always the cheaper of the two. That depends on the weather, so other dampers are tried as well.
/// </summary>
internal sealed class SecondPhase(CheckedPlan cooling, LowerLevel lower, Dampers dampers)
{
    /// <summary>
    /// What the zones' own models can leave of a miss, and <see cref="StepCorrection"/> removes. Counted, it would outweigh the
    /// energy of a small building, and choose the plan.
    /// </summary>
    private const double ToleratedPenaltyPerHour = 0.01 * Penalties.PerKelvinHour;

    /// <summary>A wider damper is tried where the first phase added this share of the boxes' size.</summary>
    private const double ExtraShare = 0.01;

    private static readonly double[] WiderBy = [2 * Scales.DamperStep, 6 * Scales.DamperStep];

    private readonly Problem problem = cooling.Problem;
    private readonly Co2Recovery flows = new(cooling.Problem);
    private readonly ThermalRecovery band = new(cooling);
    private readonly bool hasReheat = cooling.Problem.Building.Zones.Any(zone => zone.MaxReheatKw > 0);

    /// <summary>The plan that is best on the exact model.</summary>
    public ScoredPlan Run()
    {
        var best = OnFirstPhase().Concat(OnOtherDampers()).MinBy(scored => scored.Objective)!;
        return WithoutReheatedFlow(best.Plan) is { } lean && lean.Objective < best.Objective ? lean : best;
    }

    /// <summary>The paper's plan, and where it makes a zone too cold, the other remedies for that.</summary>
    private IEnumerable<ScoredPlan> OnFirstPhase()
    {
        foreach (var remedy in Enum.GetValues<Remedy>().Where(remedy => hasReheat || remedy != Remedy.Reheat))
        {
            var steps = CoolingAt((ahu, step) => dampers[ahu, step]);
            for (var step = 0; step < steps.Length; step++)
            {
                lower.FlowKgS.Column(step).CopyTo(steps[step].FlowKgS, 0);
                EquipmentLimits.Enforce(problem, step, steps[step]);
            }

            flows.Apply(steps);
            var tooCold = band.Apply(steps, remedy);
            yield return WithOutdoorAir(steps);
            if (!tooCold)
                yield break;
        }
    }

    /// <summary>
    /// Plans that add flow only in the step that needs it: at the cheapest dampers, at the present ones, and at wider ones. The
    /// best one's dampers go on to the next pass and the next slot, so the search continues there.
    /// </summary>
    private IEnumerable<ScoredPlan> OnOtherDampers()
    {
        yield return At((ahu, step) => dampers.ForVentilation[ahu, step]);
        if (dampers.Raise.All.ContainsAnyExcept(0))
            yield return At((ahu, step) => dampers[ahu, step]);
        foreach (var by in Enumerable.Range(0, problem.Building.Ahus.Count).Any(HasExtraFlow) ? WiderBy : [])
            yield return At((ahu, step) => dampers.Wider(ahu, step, HasExtraFlow(ahu, step) ? by : 0));

        ScoredPlan At(Func<int, int, double> damper) => Recovered(CoolingAt(damper));
    }

    /// <summary>
    /// The ULC set flow aside for the ventilation floor before CO2 opened the dampers. This takes out the flow that is only
    /// reheated again, with its reheat, and adds back what the wider dampers still need.
    /// </summary>
    /// <returns>Null where there is no such flow.</returns>
    private ScoredPlan? WithoutReheatedFlow(CheckedPlan plan)
    {
        var (steps, isCut) = (CoolingAt((ahu, step) => plan.Controls[step].OutdoorAirFraction[ahu]), false);
        for (var step = 0; step < steps.Length; step++)
        {
            var (flowKgS, reheatKw, damper) = steps[step];
            for (var zone = 0; zone < problem.ZoneCount; zone++)
            {
                var (limits, ahu) = (problem.At(step, zone), problem.Building.Zones[zone].Ahu);
                var liftK = cooling.Outcomes[step].Mean.TempC[zone] - problem.Building.Ahus[ahu].SupplyTempC;
                var kwPerKgS = Air.SpecificHeatKjPerKgK * liftK;
                if (damper[ahu] <= dampers.ForVentilation[ahu, step] || kwPerKgS <= 0 || kwPerKgS >= limits.ReheatKwPerKgS)
                    continue;

                // The air that is left must still carry the heat that is left.
                var spareKgS = (limits.ReheatKwPerKgS * flowKgS[zone] - reheatKw[zone]) / (limits.ReheatKwPerKgS - kwPerKgS);
                var cutKgS = Math.Min(Math.Min(spareKgS, reheatKw[zone] / kwPerKgS), flowKgS[zone] - limits.MinFlowKgS);
                if (cutKgS > Scales.NegligibleShare * Scales.SizeKgS(problem, zone))
                    (flowKgS[zone], reheatKw[zone], isCut) = (flowKgS[zone] - cutKgS, reheatKw[zone] - cutKgS * kwPerKgS, true);
            }
        }

        return isCut ? Recovered(steps) : null;
    }

    private ScoredPlan Recovered(StepControls[] steps)
    {
        flows.Apply(steps);
        band.Apply(steps, hasReheat ? Remedy.Reheat : Remedy.CutFlow);
        return WithOutdoorAir(steps);
    }

    private bool HasExtraFlow(int ahu) => Enumerable.Range(0, problem.Horizon).Any(step => HasExtraFlow(ahu, step));

    private bool HasExtraFlow(int ahu, int step) =>
        lower.FlowKgS.Sum(problem.Topology.ZonesOf(ahu), step) - cooling.Outcomes[step].Ahus[ahu].FlowKgS
        > ExtraShare * Scales.AhuSizeKgS(problem, ahu);

    /// <summary>A copy of the ULC's plan, with other dampers.</summary>
    private StepControls[] CoolingAt(Func<int, int, double> damperByAhuAndStep)
    {
        StepControls[] steps = [.. cooling.Controls.Select(controls => controls.Copy())];
        for (var step = 0; step < steps.Length; step++)
        {
            for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
                steps[step].OutdoorAirFraction[ahu] = damperByAhuAndStep(ahu, step);
        }

        return steps;
    }

    private ScoredPlan WithOutdoorAir(StepControls[] steps)
    {
        var raise = new DamperSearch(cooling, steps, dampers.ForVentilation);
        for (var ahu = 0; ahu < problem.Building.Ahus.Count; ahu++)
            raise.Apply(ahu);
        var plan = new CheckedPlan(problem, raise.Controls());
        return new ScoredPlan(plan, plan.Objective() - ToleratedPenalty(plan));
    }

    private double ToleratedPenalty(CheckedPlan plan)
    {
        var perHour = 0.0;
        for (var step = 0; step < problem.Horizon; step++)
        {
            for (var zone = 0; zone < problem.ZoneCount; zone++)
                perHour += Math.Min(plan.MissAt(step, zone).PenaltyPerHour, ToleratedPenaltyPerHour);
        }

        return perHour * problem.Building.StepHours;
    }
}
