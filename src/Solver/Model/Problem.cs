namespace HvacCloud.Solver.Model;

/// <summary>
/// One slot's planning problem, the paper's (P): a building, its state now and the coming steps. Those three determine
/// it; the rest is derived once, so that every controller reads the same limits, targets and prices.
/// </summary>
internal sealed class Problem
{
    // Targets that no room reaches, for zones whose comfort is not ours to hold.
    private const double NoMinTempC = -60;
    private const double NoMaxTempC = 90;
    private const double NoMaxCo2Ppm = 40_000;

    private readonly ZoneStep[][] zoneSteps;
    private readonly double[] scaledPrices;

    public Problem(Building building, BuildingState start, IReadOnlyList<StepConditions> steps)
    {
        Building = building;
        Start = start;
        Steps = steps;
        Topology = new Topology(building);
        scaledPrices = Penalties.ScalePrices(steps);
        zoneSteps = [.. steps.Select(Resolve)];
    }

    public Building Building { get; }

    public BuildingState Start { get; }

    public IReadOnlyList<StepConditions> Steps { get; }

    public Topology Topology { get; }

    public int Horizon => zoneSteps.Length;

    public int ZoneCount => Start.TempC.Length;

    public ref readonly ZoneStep At(int step, int zone) => ref zoneSteps[step][zone];

    /// <summary>What an optimiser pays for a kilowatt held through a step. Always above zero.</summary>
    public double CostPerKw(int step) => scaledPrices[step] * Building.StepHours;

    public double LatentKjPerKg(int step, int ahu) => Air.LatentKjPerKg(Steps[step].Site, Building.Ahus[ahu]);

    /// <summary>Σ V_i, the outdoor air that an AHU's occupants use up, those of uncontrolled zones included.</summary>
    public double OutdoorAirUsedKgS(int step, int ahu) =>
        AhuBalance.OutdoorAirUsedKgS(Building, Topology.ZonesOf(ahu), Steps[step]);

    /// <summary>The least total flow that an AHU's boxes allow. Never above its capacity.</summary>
    public double LeastFlowKgS(int step, int ahu) => LeastFlowKgS(zoneSteps[step], ahu);

    private double LeastFlowKgS(ZoneStep[] zones, int ahu)
    {
        var sum = 0.0;
        foreach (var zone in Topology.ZonesOf(ahu))
            sum += zones[zone].MinFlowKgS;
        return sum;
    }

    private ZoneStep[] Resolve(StepConditions step)
    {
        var zones = new ZoneStep[ZoneCount];
        for (var zone = 0; zone < zones.Length; zone++)
            zones[zone] = Resolve(Building.Zones[zone], step.Site, step.Zones[zone]);
        for (var ahu = 0; ahu < Building.Ahus.Count; ahu++)
            FitFixedFlows(zones, ahu);
        return zones;
    }

    private ZoneStep Resolve(Zone zone, SiteConditions site, ZoneConditions conditions)
    {
        var fixedKgS = conditions.FixedFlowKgS ?? (zone.Controlled ? null : zone.MinFlowKgS);
        var step = new ZoneStep(
            HeatInflowKw: conditions.GainKw + site.OutdoorTempC / zone.EnvelopeResistanceKPerKw,
            Co2SourcePpmKgS: Building.Co2PpmKgPerPersonSecond * conditions.Occupants,
            MinFlowKgS: Math.Clamp(fixedKgS ?? zone.MinFlowKgS, zone.MinFlowKgS, zone.MaxFlowKgS),
            MaxFlowKgS: Math.Clamp(fixedKgS ?? zone.MaxFlowKgS, zone.MinFlowKgS, zone.MaxFlowKgS),
            zone.MaxReheatKw,
            zone.ReheatKwPerKgS(Building.Ahus[zone.Ahu]),
            conditions.MinTempC,
            conditions.MaxTempC,
            zone.MaxCo2Ppm,
            zone.OutdoorAirNeededKgS(conditions.Occupants));
        return zone.Controlled
            ? step
            : step with
            {
                MaxReheatKw = 0,
                MinTempC = NoMinTempC,
                MaxTempC = NoMaxTempC,
                MaxCo2Ppm = NoMaxCo2Ppm,
                OutdoorAirNeededKgS = 0,
            };
    }

    /// <summary>Fixed flows can ask for more than the AHU has. Its capacity is the harder limit, so they give way.</summary>
    private void FitFixedFlows(ZoneStep[] zones, int ahu)
    {
        var excessKgS = LeastFlowKgS(zones, ahu) - Building.Ahus[ahu].MaxFlowKgS;
        if (excessKgS <= 0)
            return;

        var yieldingKgS = 0.0;
        foreach (var zone in Topology.ZonesOf(ahu))
            yieldingKgS += zones[zone].MinFlowKgS - Building.Zones[zone].MinFlowKgS;

        foreach (var zone in Topology.ZonesOf(ahu))
        {
            var aboveMinKgS = zones[zone].MinFlowKgS - Building.Zones[zone].MinFlowKgS;
            if (aboveMinKgS <= 0)
                continue;
            var flowKgS = zones[zone].MinFlowKgS - aboveMinKgS * Math.Min(1, excessKgS / yieldingKgS);
            zones[zone] = zones[zone] with { MinFlowKgS = flowKgS, MaxFlowKgS = flowKgS };
        }
    }
}
