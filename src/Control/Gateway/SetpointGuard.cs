using HvacCloud.Control.Forecasts;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>
/// The last check of every served value. It trusts no controller and no plan, and enforces the limits with code of its own, so
/// that a mistake in theirs stops here. Values that keep the limits pass unchanged.
/// </summary>
internal sealed class SetpointGuard(LimitsInForce limits, IEnumerable<Override> overrides, Served served, Instant now)
{
    /// <summary>Wider than a supply-air reset, so only an AHU that also heats with its air can meet it.</summary>
    public const double MostSupplyStepK = 10;

    /// <summary>The gap between heating and cooling that keeps a thermostat from doing both by turns.</summary>
    public const double DeadbandK = 1;

    /// <summary>However wide its band, a room is kept from frost and from heat that harms what is in it.</summary>
    private const double LeastHeatingC = 5;
    private const double MostCoolingC = 40;

    private readonly Building building = limits.Config.Model;
    private readonly Override?[] wishes = Override.ByZone(limits.Config.Model, overrides, now);
    private readonly Dictionary<string, ServedAhu> before = served.In(limits);

    /// <param name="zones">The controlled ones, in the building's order.</param>
    /// <param name="planned">All zones, for the temperature of their return air.</param>
    public (AhuSetpoints[] Ahus, ZoneSetpoints[] Zones) Hold(
        IReadOnlyList<AhuSetpoints> ahus, IReadOnlyList<ZoneSetpoints> zones, IReadOnlyList<PlannedZone> planned)
    {
        var boxes = building.Zones.Index().Where(zone => zone.Item.Controlled)
            .Zip(zones, (zone, told) => new Box(zone.Index, zone.Item, planned[zone.Index].EndTempC) { Told = told }).ToList();
        var boxesOf = boxes.ToLookup(box => box.Zone.Ahu);
        var uncontrolled = building.Zones.Where(zone => !zone.Controlled).ToLookup(zone => zone.Ahu, zone => zone.MaxFlowKgS);
        AhuSetpoints[] held =
            [.. building.Ahus.Select((ahu, index) => Hold(ahu, ahus[index], [.. boxesOf[index]], uncontrolled[index].Sum()))];
        return (held, [.. boxes.Select(box => box.Told)]);
    }

    private AhuSetpoints Hold(Ahu ahu, AhuSetpoints told, Box[] boxes, double uncontrolledMostKgS)
    {
        var last = before.GetValueOrDefault(ahu.Id);
        var runs = told.FanOn || limits.IsOpen is true || boxes.Any(box => LeastKgS(box) > 0)
            || limits.Slot - last?.StartedAt < Duration.FromMinutes(ahu.MinRunMinutes);
        var supplyC = runs && last?.SupplyBeforeC is { } lastC
            ? Clamp(told.SupplyTempC, lastC - MostSupplyStepK, lastC + MostSupplyStepK)
            : told.SupplyTempC;
        supplyC = Clamp(supplyC, ahu.SupplyTempC, ahu.MaxSupplyTempC ?? ahu.SupplyTempC);

        var uncontrolledKgS = Clamp(told.FlowKgS - boxes.Sum(box => box.Told.FlowKgS), 0, uncontrolledMostKgS);
        var flowsKgS = runs ? Flows(ahu, boxes, uncontrolledKgS) : new double[boxes.Length];
        foreach (var (box, boxKgS) in boxes.Zip(flowsKgS))
            box.Told = Hold(box, boxKgS, supplyC);

        var flowKgS = runs ? Clamp(flowsKgS.Sum() + uncontrolledKgS, ahu.MinFlowKgS, ahu.MaxFlowKgS) : 0;
        var (least, most) = OutdoorAirRange(ahu, boxes);
        return new(
            ahu.Id, Clamp(told.OutdoorAirFraction, least, most), flowKgS, supplyC, runs,
            Clamp(told.MinOutdoorAirKgS, least * flowKgS, most * flowKgS));
    }

    /// <summary>Inside each box's range, and then all moved alike until they fit the fan's.</summary>
    private double[] Flows(Ahu ahu, Box[] boxes, double uncontrolledKgS)
    {
        var flowsKgS = Array.ConvertAll(boxes, box => Clamp(box.Told.FlowKgS, LeastKgS(box), box.Zone.MaxFlowKgS));
        var totalKgS = flowsKgS.Sum() + uncontrolledKgS;
        var changeKgS = Clamp(totalKgS, ahu.MinFlowKgS, ahu.MaxFlowKgS) - totalKgS;
        var endsKgS = Array.ConvertAll(boxes, box => changeKgS < 0 ? LeastKgS(box) : box.Zone.MaxFlowKgS);
        var share = Clamp(changeKgS / (endsKgS.Sum() - flowsKgS.Sum()), 0, 1);
        return [.. flowsKgS.Zip(endsKgS, (flowKgS, endKgS) => double.Lerp(flowKgS, endKgS, share))];
    }

    private ZoneSetpoints Hold(Box box, double flowKgS, double supplyC)
    {
        var (zone, told, band) = (box.Zone, box.Told, limits.BandOf(box.Index, wishes[box.Index]));
        var safe = new Band(
            Clamp(band.MinTempC, LeastHeatingC, SafeBand.MostHeatingC),
            Clamp(band.MaxTempC, SafeBand.LeastCoolingC, MostCoolingC));
        var gapK = Math.Min(DeadbandK, safe.MaxTempC - safe.MinTempC);
        var heatingC = Clamp(told.HeatingSetpointC, safe.MinTempC, Math.Min(SafeBand.MostHeatingC, safe.MaxTempC - gapK));
        return new(
            zone.Id,
            flowKgS,
            Clamp(told.ReheatKw, 0, zone.MostReheatKw(flowKgS, supplyC)),
            heatingC,
            Clamp(told.CoolingSetpointC, Math.Max(SafeBand.LeastCoolingC, heatingC + gapK), safe.MaxTempC),
            told.MinFlowKgS >= told.FlowKgS ? flowKgS : Clamp(told.MinFlowKgS, Math.Min(LeastKgS(box), flowKgS), flowKgS),
            told.Co2SetpointPpm is { } ppm
                ? Clamp(ppm, Air.DefaultOutdoorCo2Ppm + Co2Loop.ProportionalBandPpm, zone.MaxCo2Ppm + Co2Loop.ProportionalBandPpm)
                : null);
    }

    /// <summary>In a frost the coil comes first, so the damper may close further than its minimum.</summary>
    private (double Least, double Most) OutdoorAirRange(Ahu ahu, Box[] boxes)
    {
        if (ahu.MinMixedAirC is not { } leastC || limits.OutdoorTempC >= leastC)
            return (ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
        if (limits.OutdoorTempC is not { } outdoorC || boxes.Length == 0)
            return (0, ahu.MinOutdoorAirFraction);

        // No room is taken to be warmer than its band, whatever the plan says of it.
        double RoomC(Box box) => Clamp(box.EndTempC, outdoorC, limits.BandOf(box.Index, wishes[box.Index]).MaxTempC);
        var flowKgS = boxes.Sum(box => box.Told.FlowKgS);
        var returnC = flowKgS > 0 ? boxes.Sum(box => box.Told.FlowKgS * RoomC(box)) / flowKgS : boxes.Min(RoomC);
        return (0, returnC > leastC ? Math.Min((returnC - leastC) / (returnC - outdoorC), ahu.MaxOutdoorAirFraction) : 0);
    }

    private double LeastKgS(Box box) => box.Zone.LeastFlowKgS(limits.IsOpen is true);

    /// <summary>What is no number becomes the lower limit.</summary>
    private static double Clamp(double value, double low, double high) => Math.Min(value > low ? value : low, high);

    private sealed record Box(int Index, Zone Zone, double EndTempC)
    {
        public required ZoneSetpoints Told { get; set; }
    }
}
