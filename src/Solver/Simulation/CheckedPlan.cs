using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Simulation;

/// <summary>Controls that lie inside the equipment's limits, with what they lead to on the exact model.</summary>
internal sealed class CheckedPlan
{
    /// <summary>Checks a copy of a controller's steps.</summary>
    public CheckedPlan(Problem problem, IReadOnlyList<StepControls> proposed)
    {
        Problem = problem;
        Controls = [.. proposed.Select(controls => controls.Copy())];
        for (var step = 0; step < Controls.Count; step++)
            EquipmentLimits.Enforce(problem, step, Controls[step]);
        Outcomes = new Plant(problem).Rollout(problem.Start, problem.Steps, Controls);
    }

    public Problem Problem { get; }

    public IReadOnlyList<StepControls> Controls { get; }

    public IReadOnlyList<StepOutcome> Outcomes { get; }

    public Miss MissAt(int step, int zone) =>
        Miss.Of(Problem.Building, zone, Problem.Steps[step], Controls[step], Outcomes[step]);

    /// <summary>The cost of electricity and gas at the true prices, without peaks or penalties.</summary>
    public double Cost() =>
        Outcomes.Select((outcome, step) => Problem.Hours(step) * outcome.CostPerHour(Problem.Steps[step].Site)).Sum();

    /// <summary>How far each step passes what a charge leaves free.</summary>
    public double[] ExcessKw(PeakCharge charge) =>
        [.. Outcomes.Select((outcome, step) => Math.Max(0, outcome.ElectricKw - charge.FreeKw[step] ?? 0))];

    /// <summary>What the optimisers minimise.</summary>
    public double Objective()
    {
        var objective = Problem.Context.PeakCharges.Sum(charge => Problem.Objective.PerPeakKw(charge)
            * (charge.IsHourly ? ExcessKw(charge).Select((kw, step) => kw * Problem.Hours(step)).Sum() : ExcessKw(charge).Max()));
        for (var step = 0; step < Outcomes.Count; step++)
        {
            var before = step > 0 ? Controls[step - 1] : Problem.Context.LastControls;
            objective += new StepCost(Problem, step, before, Controls[step], Outcomes[step]).Total;
        }

        return objective;
    }
}

/// <summary>The objective's terms for one step of the exact model, added up.</summary>
internal sealed class StepCost : ICostTerms<Real>
{
    private readonly Place place;

    /// <param name="before">The controls of the step before; null to leave moves unpriced.</param>
    public StepCost(Problem problem, int step, StepControls? before, StepControls controls, StepOutcome outcome)
    {
        Features = problem.Features;
        for (var ahu = 0; ahu < outcome.Ahus.Length; ahu++)
        {
            var (operation, _, unusedShare, power) = outcome.Ahus[ahu];
            place = new(problem, step, ahu);
            Objective.AddAhuTerms(this, operation, new Power<Real>(power.ElectricKw, power.GasKw));
            foreach (var zone in problem.Topology.ZonesOf(ahu))
            {
                place = new(problem, step, zone);
                Objective.AddZoneTerms(this, new ZoneValues<Real>(
                    controls.FlowKgS[zone], (before ?? controls).FlowKgS[zone], controls.ReheatKw[zone], outcome.End.TempC[zone],
                    outcome.End.Co2Ppm[zone], unusedShare * controls.FlowKgS[zone]));
            }
        }
    }

    public Features Features { get; }

    public double Total { get; private set; }

    /// <summary>The largest miss, in the size of one that matters.</summary>
    public double WorstMiss { get; private set; }

    public Real Given(Func<Place, double> read) => read(place);

    public void Pay(Real cost) => Total += cost.Value;

    public void PaySquare(Real weight, Real deviation) => Pay(weight * deviation * deviation);

    public void Penalise(Real excess, Real price, Real typicalExcess)
    {
        if (excess.Value <= 0 || price.Value <= 0)
            return;
        Pay(price * excess);
        WorstMiss = Math.Max(WorstMiss, excess.Value / typicalExcess.Value);
    }
}

/// <summary>How far one zone ends a step from its targets. Each part is zero when its target is held.</summary>
internal readonly record struct Miss(double TooWarmK, double TooColdK, double Co2Ppm, double VentilationKgS)
{
    public double TempK => Math.Max(TooWarmK, TooColdK);

    public double VentilationLs => VentilationKgS / Air.KgPerLitre;

    /// <summary>What each hour of this miss weighs.</summary>
    public double PenaltyPerHour =>
        Penalties.PerKelvinHour * TempK + Penalties.PerPpmHour * Co2Ppm + Penalties.PerVentilationKgSHour * VentilationKgS;

    /// <summary>A zone that is not controlled has no targets, and so misses nothing.</summary>
    public static Miss Of(Building building, int index, StepConditions conditions, StepControls controls, StepOutcome outcome)
    {
        var zone = building.Zones[index];
        if (!zone.Controlled)
            return default;

        var wanted = conditions.Zones[index];
        var outdoorAirKgS = outcome.Ahus[zone.Ahu].UnusedOutdoorAirShare * controls.FlowKgS[index];
        return new Miss(
            Math.Max(0, outcome.End.TempC[index] - wanted.MaxTempC),
            Math.Max(0, wanted.MinTempC - outcome.End.TempC[index]),
            Math.Max(0, outcome.End.Co2Ppm[index] - zone.MaxCo2Ppm),
            Math.Max(0, zone.OutdoorAirNeededKgS(wanted.VentilatedOccupants()) - outdoorAirKgS));
    }
}
