using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Control.Planning;

/// <summary>One zone's step that is planned around an override, by their indices.</summary>
internal sealed record OverriddenStep(int Step, int Zone, PlannedOverride Override)
{
    /// <summary>
    /// Those that setpoints can come from. An override may end before the next plan is made, so each gets what the building's
    /// usual rules would do without it.
    /// </summary>
    /// <param name="forecast">The horizon, before any constraint is written into it.</param>
    public static OverriddenStep[] AllOf(SlotRequest request, BuildingState start, StepConditions[] forecast)
    {
        if (request.Overrides.Count == 0)
            return [];

        var config = request.Data.Config;
        var free = Array.ConvertAll(forecast, step => step with { Zones = [.. step.Zones] });
        Constraints.Apply(request with { Overrides = [] }, free);
        var problem = new Problem(config.Model, start, free);
        var rules = new CheckedPlan(problem, RulesController.Plan(problem));

        ZoneFallback Fallback(int step, int zone) => new(
            rules.Controls[step].FlowKgS[zone], rules.Controls[step].ReheatKw[zone], rules.Outcomes[step].End.TempC[zone],
            free[step].Zones[zone].MinTempC, free[step].Zones[zone].MaxTempC);

        return
        [
            .. from step in Enumerable.Range(0, Math.Min(free.Length, SetpointMaker.OldestPlanSteps + 1))
               from zone in Gateway.Override.ByZone(config.Model, request.Overrides, request.Slot + config.Step * step).Index()
               let wish = zone.Item
               where wish is not null
               select new OverriddenStep(
                   step, zone.Index, new(wish.FlowKgS, wish.MinTempC, wish.MaxTempC, Fallback(step, zone.Index))),
        ];
    }
}
