namespace HvacCloud.Solver.Model;

/// <summary>
/// A problem in the paper's terms, for `tldm` and its rivals: a fixed supply temperature, a running fan, one fuel and one
/// temperature for each zone. It is nearest to the real one in the first step, the only one that is applied.
/// </summary>
internal static class PaperProblem
{
    public static Problem Of(Problem problem)
    {
        var building = problem.Building;
        if (problem.Features is { Mass: false, PlannedSupply: false, LeastFlow: false, Curves: false }
            and { MoveCost: false, Peaks: false }
            && building.Ahus.All(
                ahu => ahu is { HeatingFuel: Fuel.Electricity, ReheatFuel: null, ReheatCop: null, MinMixedAirC: null }))
        {
            return problem;
        }

        var paper = building with
        {
            Ahus = [.. building.Ahus.Select((_, ahu) => Simplify(problem, ahu))],
            Zones = [.. building.Zones.Select(zone => Simplify(problem, zone))],
        };
        var steps = problem.Steps.Select(step => step with
        {
            Zones =
                [.. step.Zones.Select((zone, index) => zone with { GainKw = zone.GainKw + FromMassKw(problem, step, index) })],
        });
        return new Problem(paper, problem.Start with { MassC = null }, [.. steps]);
    }

    private static Ahu Simplify(Problem problem, int index)
    {
        var (ahu, limits, site) = (problem.Building.Ahus[index], problem.AhuAt(0, index), problem.Steps[0].Site);
        var usualKgS = ahu.MaxFlowKgS / 2;
        var prices = problem.Objective.PerKw(0);
        var heatCost = Equipment.ReheatKwPerKw(ahu, Fuel.Electricity) * prices.ElectricKw
            + Equipment.ReheatKwPerKw(ahu, Fuel.Gas) * prices.GasKw;
        return new Ahu
        {
            Id = ahu.Id,
            SupplyTempC = ahu.SupplyTempC,
            MaxFlowKgS = ahu.MaxFlowKgS,
            MinOutdoorAirFraction = limits.MinOutdoorAirFraction,
            MaxOutdoorAirFraction = limits.MaxOutdoorAirFraction,
            FanKwPerKgS2 = Equipment.Of(ahu, site).FanKw(new(usualKgS, 0, 0, 0, 0, Running: 0)).Value / (usualKgS * usualKgS),
            CoolingCop = 1 / Equipment.CoolingKwPerKw(ahu, site),
            HeatingCop = prices.ElectricKw / heatCost,
        };
    }

    /// <summary>Each box takes its share of the fan's least flow, and the masses stay as warm as they are.</summary>
    private static Zone Simplify(Problem problem, Zone zone)
    {
        var shareKgS =
            zone.MaxFlowKgS * Math.Min(1, problem.Building.Ahus[zone.Ahu].MinFlowKgS / problem.Objective.SizeKgS(zone.Ahu));
        var massKwPerK = Enumerable.Range(0, Zone.MassCount).Sum(mass => MassKwPerK(problem.Building, zone, mass));
        return zone with
        {
            MinFlowKgS = Math.Max(zone.MinFlowKgS, shareKgS),
            UnoccupiedMinFlowKgS = Math.Max(zone.LeastFlowKgS(occupied: false), shareKgS),
            EnvelopeResistanceKPerKw = 1 / (1 / zone.EnvelopeResistanceKPerKw + massKwPerK),
            FastMass = default,
            SlowMass = default,
        };
    }

    /// <summary>The masses count as more envelope, so this makes up for their not being as warm as the outdoor air.</summary>
    private static double FromMassKw(Problem problem, StepConditions step, int zone) =>
        Enumerable.Range(0, Zone.MassCount).Sum(mass => MassKwPerK(problem.Building, problem.Building.Zones[zone], mass)
            * (problem.Start.MassAt(zone, mass) - step.Site.OutdoorTempC));

    private static double MassKwPerK(Building building, Zone zone, int mass) =>
        ZoneDynamics.AcrossStep(zone.MassAt(mass), building.Dynamics, building.StepHours).KwPerK;
}
