using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>A checked plan's steps as users read them: by name and time, not by index.</summary>
internal static class PlanSteps
{
    public static PlanStep[] Of(CheckedPlan plan, Instant slot, IReadOnlyList<OverriddenStep> overridden)
    {
        var (steps, overrides) = (new PlanStep[plan.Controls.Count], overridden.ToLookup(entry => entry.Step));
        for (var step = 0; step < steps.Length; step++)
            steps[step] = Of(plan, step, slot + Duration.FromMinutes(plan.Problem.Building.StepMinutes) * step, overrides[step]);
        return steps;
    }

    private static PlanStep Of(CheckedPlan plan, int step, Instant time, IEnumerable<OverriddenStep> overridden)
    {
        var (building, controls, outcome) = (plan.Problem.Building, plan.Controls[step], plan.Outcomes[step]);

        var ahus = new PlannedAhu[building.Ahus.Count];
        for (var ahu = 0; ahu < ahus.Length; ahu++)
            ahus[ahu] = new PlannedAhu(building.Ahus[ahu].Id, controls.OutdoorAirFraction[ahu], outcome.Ahus[ahu].FlowKgS);

        var zones = new PlannedZone[building.Zones.Count];
        for (var i = 0; i < zones.Length; i++)
        {
            var (zone, band) = (building.Zones[i], plan.Problem.Steps[step].Zones[i]);
            zones[i] = new(zone.Id, controls.FlowKgS[i], controls.ReheatKw[i], outcome.End.TempC[i], outcome.End.Co2Ppm[i])
            {
                MinTempC = zone.Controlled ? band.MinTempC : null,
                MaxTempC = zone.Controlled ? band.MaxTempC : null,
            };
        }

        foreach (var entry in overridden)
            zones[entry.Zone] = zones[entry.Zone] with { Override = entry.Override };

        return new PlanStep(time, outcome.PowerKw, ahus, zones);
    }
}
