namespace HvacCloud.Solver.Model;

/// <summary>
/// One zone in one step as a controller sees it, with fixed flows, margins and uncontrolled zones already turned into limits and
/// targets. Every value is finite, and a range may be a single point.
/// </summary>
/// <param name="Co2SourcePpmKgS">What the occupants breathe out, g N.</param>
/// <param name="MaxReheatKw">At the design supply temperature, as is <paramref name="ReheatKwPerKgS"/>.</param>
/// <param name="OutdoorAirNeededKgS">The ventilation floor that the controller has to hold for this zone.</param>
internal readonly record struct ZoneStep(
    double Co2SourcePpmKgS,
    double MinFlowKgS,
    double MaxFlowKgS,
    double MaxReheatKw,
    double ReheatKwPerKgS,
    double MinTempC,
    double MaxTempC,
    double MaxCo2Ppm,
    double OutdoorAirNeededKgS)
{
    /// <summary>The most reheat that the box can give at a flow, at the design supply temperature.</summary>
    public double MostReheatKw(double flowKgS) => Math.Min(MaxReheatKw, ReheatKwPerKgS * flowKgS);
}

/// <summary>One AHU's limits in one step.</summary>
/// <param name="BoxesLeastKgS">What its boxes' minimum flows add up to.</param>
/// <param name="MaxOutdoorAirFraction">Less than the damper's own limit where the mixed air would get too cold.</param>
/// <param name="MaxSupplyC">Less than the AHU's own limit where the air has to be dried.</param>
/// <param name="MayStop">Whether nobody is there, every box may shut, and the fan has run for long enough.</param>
internal readonly record struct AhuStep(
    double BoxesLeastKgS,
    double BoxesMostKgS,
    double MinOutdoorAirFraction,
    double MaxOutdoorAirFraction,
    double MaxSupplyC,
    bool MayStop)
{
    /// <summary>What drying a kilogram of outdoor air takes, at the coldest supply temperature.</summary>
    public double LatentKjPerKg { get; init; }

    /// <summary>Its slope in the supply temperature, as a straight line between the ends of the step's range.</summary>
    public double LatentPerK { get; init; }

    public Moisture Moisture { get; init; }
}

/// <summary>Derives one step's limits and targets from the building and the step's conditions.</summary>
internal sealed class StepLimits
{
    // Targets that no room reaches, for zones whose comfort is not ours to hold.
    private const double NoMinTempC = -60;
    private const double NoMaxTempC = 90;
    private const double NoMaxCo2Ppm = 40_000;

    /// <summary>Margins leave at least this share of a band.</summary>
    private const double LeastBandShare = 0.4;

    /// <summary>
    /// Heat is asked for by a temperature, but cooling by a flow, so the top of a band needs this much more margin.
    /// </summary>
    private const double CoolingMarginK = 0.04;

    /// <summary>The freeze limit counts on a room that starts below its band to warm no faster than this.</summary>
    private const double RecoveryKPerMinute = 1.0 / 60;

    private readonly Problem problem;
    private readonly int step;

    /// <param name="elapsedMinutes">From the problem's start to the step's.</param>
    public StepLimits(Problem problem, int step, double elapsedMinutes)
    {
        (this.problem, this.step) = (problem, step);
        Zones = new ZoneStep[problem.ZoneCount];
        for (var zone = 0; zone < Zones.Length; zone++)
            Zones[zone] = Resolve(Building.Zones[zone], Conditions.Zones[zone]);

        Ahus = new AhuStep[Building.Ahus.Count];
        for (var ahu = 0; ahu < Ahus.Length; ahu++)
        {
            FitFixedFlows(ahu);
            Ahus[ahu] = Resolve(ahu, elapsedMinutes);
        }
    }

    public ZoneStep[] Zones { get; }

    public AhuStep[] Ahus { get; }

    private Building Building => problem.Building;

    private StepConditions Conditions => problem.Steps[step];

    /// <summary>The most outdoor air that keeps its mix with return air of a temperature above an AHU's freeze limit.</summary>
    public static double FreezeLimitedFraction(Ahu ahu, double outdoorC, double returnC) =>
        ahu.MinMixedAirC is { } leastC && outdoorC < leastC
            ? Math.Min(ahu.MaxOutdoorAirFraction, returnC > leastC ? (returnC - leastC) / (returnC - outdoorC) : 0)
            : ahu.MaxOutdoorAirFraction;

    private ZoneStep Resolve(Zone zone, in ZoneConditions conditions)
    {
        double leastKgS = zone.LeastFlowKgS(conditions.IsOccupied()), supplyC = Building.Ahus[zone.Ahu].SupplyTempC;
        var fixedKgS = conditions.FixedFlowKgS ?? (zone.Controlled ? null : leastKgS);
        var marginK = Math.Min(conditions.MarginK, (1 - LeastBandShare) / 2 * (conditions.MaxTempC - conditions.MinTempC));
        var limits = new ZoneStep(
            Co2SourcePpmKgS: Building.Co2PpmKgPerPersonSecond * conditions.Occupants,
            MinFlowKgS: Math.Clamp(fixedKgS ?? leastKgS, leastKgS, zone.MaxFlowKgS),
            MaxFlowKgS: Math.Clamp(fixedKgS ?? zone.MaxFlowKgS, leastKgS, zone.MaxFlowKgS),
            zone.MostReheatKw(zone.MaxFlowKgS, supplyC),
            zone.ReheatKwPerKgS(supplyC),
            conditions.MinTempC + marginK,
            conditions.MaxTempC - marginK - (marginK > 0 ? CoolingMarginK : 0),
            zone.MaxCo2Ppm,
            zone.OutdoorAirNeededKgS(conditions.VentilatedOccupants()));
        return zone.Controlled
            ? limits
            : limits with
            {
                MaxReheatKw = 0,
                MinTempC = NoMinTempC,
                MaxTempC = NoMaxTempC,
                MaxCo2Ppm = NoMaxCo2Ppm,
                OutdoorAirNeededKgS = 0,
            };
    }

    private AhuStep Resolve(int index, double elapsedMinutes)
    {
        var ahu = Building.Ahus[index];
        double leastKgS = 0, mostKgS = 0, coldestC = NoMaxTempC, roomC = NoMaxTempC;
        var isOccupied = false;
        foreach (var zone in problem.Topology.ZonesOf(index))
        {
            (leastKgS, mostKgS) = (leastKgS + Zones[zone].MinFlowKgS, mostKgS + Zones[zone].MaxFlowKgS);
            isOccupied |= Conditions.Zones[zone].IsOccupied();
            roomC = Math.Min(roomC, Building.Zones[zone].MaxTempC);
            coldestC = Math.Min(coldestC, ahu.MinMixedAirC is null ? coldestC : ColdestC(zone, elapsedMinutes));
        }

        var mostFraction = FreezeLimitedFraction(ahu, Conditions.Site.OutdoorTempC, coldestC);
        var warmestC = ahu.MaxSupplyTempC is { } limitC
            ? Math.Clamp(Air.DryingSupplyC(Conditions.Site, roomC), ahu.SupplyTempC, limitC)
            : ahu.SupplyTempC;
        var hasRunTooShort = problem.Context.FanRunMinutes?[index] is > 0 and var minutes
            && minutes + elapsedMinutes < ahu.MinRunMinutes;
        var (latent, rangeK) = (Air.LatentKjPerKg(Conditions.Site, ahu.SupplyTempC), warmestC - ahu.SupplyTempC);
        return new AhuStep(
            leastKgS, mostKgS, Math.Min(ahu.MinOutdoorAirFraction, mostFraction), mostFraction, warmestC,
            MayStop: !isOccupied && leastKgS <= 0 && !hasRunTooShort)
        {
            LatentKjPerKg = latent,
            LatentPerK = rangeK > 0 ? (Air.LatentKjPerKg(Conditions.Site, warmestC) - latent) / rangeK : 0,
            Moisture = Moisture.CapacityOf(ahu) > 0 ? Moisture.Of(ahu, Conditions.Site) : default,
        };
    }

    /// <summary>
    /// The coldest that a zone's return air is counted on to be: the foot of its band at either end of the step.
    /// </summary>
    private double ColdestC(int zone, double elapsedMinutes)
    {
        var startC = problem.Start.TempC[zone];
        var beforeC = step > 0 ? problem.Steps[step - 1].Zones[zone].MinTempC : startC;
        return Math.Min(Math.Min(beforeC, Conditions.Zones[zone].MinTempC), startC + RecoveryKPerMinute * elapsedMinutes);
    }

    /// <summary>Fixed flows can ask for more than the AHU has. Its capacity is the harder limit, so they give way.</summary>
    private void FitFixedFlows(int ahu)
    {
        double AboveLeastKgS(int zone) =>
            Zones[zone].MinFlowKgS - Building.Zones[zone].LeastFlowKgS(Conditions.Zones[zone].IsOccupied());

        double excessKgS = -Building.Ahus[ahu].MaxFlowKgS, yieldingKgS = 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            excessKgS += Zones[zone].MinFlowKgS;
        if (excessKgS <= 0)
            return;

        foreach (var zone in problem.Topology.ZonesOf(ahu))
            yieldingKgS += AboveLeastKgS(zone);
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            if (AboveLeastKgS(zone) <= 0)
                continue;
            var flowKgS = Zones[zone].MinFlowKgS - AboveLeastKgS(zone) * Math.Min(1, excessKgS / yieldingKgS);
            Zones[zone] = Zones[zone] with { MinFlowKgS = flowKgS, MaxFlowKgS = flowKgS };
        }
    }
}
