using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>A checked plan's steps as users read them: by name and time, not by index.</summary>
internal static class PlanSteps
{
    private const double ForecastErrorK = 1.5;

    /// <summary>A plan that heats its mixed air by more than this takes its outdoor air for ventilation.</summary>
    private const double IdleCoilK = 0.3;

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

        var (ahus, isServed) = (new PlannedAhu[building.Ahus.Count], step <= SetpointMaker.OldestPlanSteps);
        for (var ahu = 0; ahu < ahus.Length; ahu++)
        {
            ahus[ahu] = new PlannedAhu(building.Ahus[ahu].Id, controls.OutdoorAirFraction[ahu], outcome.Ahus[ahu].FlowKgS)
            {
                SupplyTempC = controls.SupplyC(building, ahu),
                FanOn = controls.Runs(ahu),
                MinOutdoorAirKgS = isServed ? VentilationKgS(plan, step, ahu) : null,
            };
        }

        var zones = new PlannedZone[building.Zones.Count];
        for (var i = 0; i < zones.Length; i++)
        {
            var (zone, band) = (building.Zones[i], plan.Problem.Steps[step].Zones[i]);
            zones[i] = new(zone.Id, controls.FlowKgS[i], controls.ReheatKw[i], outcome.End.TempC[i], outcome.End.Co2Ppm[i])
            {
                MinTempC = zone.Controlled ? band.MinTempC : null,
                MaxTempC = zone.Controlled ? band.MaxTempC : null,
                Co2SetpointPpm = isServed && zone is { Controlled: true, Co2Sensor: true } ? Co2SetpointPpm(plan, step, i) : null,
            };
        }

        foreach (var entry in overridden)
            zones[entry.Zone] = zones[entry.Zone] with { Override = entry.Override };

        var site = plan.Problem.Steps[step].Site;
        return new PlanStep(time, outcome.PowerKw, ahus, zones)
        {
            MeterKw = outcome.ElectricKw + site.OtherKw,
            PricePerKwh = site.PricePerKwh,
        };
    }

    /// <summary>
    /// The planned intake, but for the last of its free cooling, which is left to the AHU's own economizer. A least intake would
    /// have to be heated whenever the weather is colder than forecast.
    /// </summary>
    private static double VentilationKgS(CheckedPlan plan, int step, int ahu)
    {
        var (problem, flowsKgS, operation) = (plan.Problem, plan.Controls[step].FlowKgS, plan.Outcomes[step].Ahus[ahu].Operation);
        var (site, flowKgS, planned) = (problem.Steps[step].Site, operation.FlowKgS.Value, operation.OutdoorAirFraction.Value);
        if (flowKgS <= 0)
            return 0;

        double CoilK(double outdoorC, double fraction) =>
            Equipment.Of(problem.Building.Ahus[ahu], site with { OutdoorTempC = outdoorC })
                .CoilKw(operation with { OutdoorAirFraction = fraction }).Value / (Air.SpecificHeatKjPerKgK * flowKgS);

        double shutK = CoilK(site.OutdoorTempC, 0), colderK = CoilK(site.OutdoorTempC - ForecastErrorK, planned);
        if (colderK >= 0 || CoilK(site.OutdoorTempC, planned) < -IdleCoilK)
            return planned * flowKgS;

        var unheated = shutK > 0 ? planned * shutK / (shutK - colderK) : 0;
        var needed = Math.Max(
            Ventilation.FloorFraction(problem, step, ahu, flowsKgS), Ventilation.SteadyCo2Fraction(problem, step, ahu, flowsKgS));
        return Math.Min(planned, Math.Max(Math.Max(needed, unheated), problem.AhuAt(step, ahu).MinOutdoorAirFraction)) * flowKgS;
    }

    /// <summary>
    /// A box's own CO2 loop opens through a band below its setpoint, and from 800 ppm it would fight the plan. So the setpoint is
    /// as high as lets the loop hold the limit by itself, should the zone fill with more people than were planned for.
    /// </summary>
    private static double Co2SetpointPpm(CheckedPlan plan, int step, int index)
    {
        var (building, zone) = (plan.Problem.Building, plan.Problem.Building.Zones[index]);
        var crowd = Math.Max(
            plan.Problem.Steps[step].Zones[index].Occupants,
            zone.PeakOccupants ?? zone.DesignOccupants ?? double.PositiveInfinity);
        var neededKgS = building.Co2PpmKgPerPersonSecond * crowd
            / Math.Max(1, zone.MaxCo2Ppm - plan.Outcomes[step].Ahus[zone.Ahu].SupplyCo2Ppm);
        var opening = (neededKgS - zone.MinFlowKgS) / (zone.MaxFlowKgS - zone.MinFlowKgS);
        return Math.Round(zone.MaxCo2Ppm + Co2Loop.ProportionalBandPpm * (opening < 1 ? 1 - Math.Max(0, opening) : 0));
    }
}
