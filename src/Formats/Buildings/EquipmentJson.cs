using HvacCloud.Formats.Json;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Buildings;

/// <summary>Reads building.json's AHUs, zones and walls.</summary>
internal static class EquipmentJson
{
    public const int LongestName = 10_000;

    /// <summary>In the order of <see cref="Fuel"/>.</summary>
    public static readonly string[] FuelNames = ["electricity", "gas"];

    // Wide enough for any building; their job is to keep the arithmetic finite.
    public static readonly Bounds TempC = new(-100, 100);
    private static readonly Bounds SupplyTempC = new(-50, 70);
    private static readonly Bounds Positive = new(1e-6, 1e12);
    private static readonly Bounds Amount = new(0, 1e6);
    private static readonly Bounds Gain = new(-1e6, 1e6);
    private static readonly Bounds Fraction = new(0, 1);
    private static readonly Bounds Cop = new(0.01, 1000);

    private static readonly string[] AhuKeys =
    [
        "id", "supplyTempC", "maxFlowKgS", "minOutdoorAirFraction", "maxOutdoorAirFraction",
        "fanKwPerKgS2", "coolingCop", "heatingCop", "maxSupplyTempC", "minFlowKgS", "minRunMinutes", "minMixedAirC",
        "heatingFuel", "reheatFuel", "reheatCop",
    ];

    private static readonly string[] ZoneKeys =
    [
        "id", "floorAreaM2", "airMassKg", "heatCapacityKjPerK", "envelopeResistanceKPerKw", "minFlowKgS", "maxFlowKgS",
        "maxReheatKw", "maxDischargeTempC", "minTempC", "maxTempC", "maxCo2Ppm", "outdoorAirLsPerPerson", "outdoorAirLsPerM2",
        "ahu", "co2Sensor", "controlled", "designOccupants", "occupiedGainKw", "unoccupiedGainKw",
        "unoccupiedMinFlowKgS", "maxHeatingFlowKgS",
    ];

    public static Building Read(JsonItem root, Action<string>? warn)
    {
        var ahuItems = (root["ahu"], root["ahus"]) switch
        {
            ({ }, { } both) => throw both.Error("give either 'ahu' or 'ahus', not both."),
            (_, { } several) => Counted(several, "AHUs"),
            _ => [root.Required("ahu")],
        };
        var ahus = ahuItems.Select(item => ReadAhu(item.WithKeys(AhuKeys))).ToArray();
        var ahuIndex = IndexById(ahuItems, [.. ahus.Select(ahu => ahu.Id)], "AHU");

        var zoneItems = Counted(root.Required("zones"), "zones");
        var zones = zoneItems.Select(item => ReadZone(item.WithKeys(ZoneKeys), ahuIndex)).ToArray();
        var zoneIndex = IndexById(zoneItems, [.. zones.Select(zone => zone.Id)], "zone");

        CheckCapacity(ahus, zones, ahuItems);
        return new() { Ahus = ahus, Zones = zones, Walls = ReadWalls(root["walls"]?.AsList() ?? [], zoneIndex, warn) };
    }

    /// <summary>Refuses a pair of limits that leaves nothing between them.</summary>
    public static void CheckOrder(JsonItem owner, string lowKey, string highKey)
    {
        if (owner[lowKey] is { } low && owner[highKey] is { } high && low.AsNumber() > high.AsNumber())
        {
            var whose = owner["id"] is { } id ? $" of {Spelling.Quote(id.Text)}" : "";
            throw low.Error($"{lowKey} ({low.Text}){whose} is above its {highKey} ({high.Text}).");
        }
    }

    private static IReadOnlyList<JsonItem> Counted(JsonItem list, string what) => list.AsList().Count switch
    {
        0 => throw list.Error($"there are no {what}; a building needs at least one."),
        > Limits.Zones and var count => throw list.Error($"there are {count} {what}, more than the limit of {Limits.Zones:N0}."),
        _ => list.Children,
    };

    private static Ahu ReadAhu(JsonItem item)
    {
        var ahu = new Ahu
        {
            Id = item["id"] is { } id ? ReadName(id) : Ahu.DefaultId,
            SupplyTempC = item.Required("supplyTempC").AsNumber(SupplyTempC),
            MaxFlowKgS = item.Required("maxFlowKgS").AsNumber(Positive),
            MinOutdoorAirFraction = item.Required("minOutdoorAirFraction").AsNumber(Fraction),
            MaxOutdoorAirFraction = item.Required("maxOutdoorAirFraction").AsNumber(Fraction),
            FanKwPerKgS2 = item.Required("fanKwPerKgS2").AsNumber(Amount),
            CoolingCop = item.Required("coolingCop").AsNumber(Cop),
            MaxSupplyTempC = item["maxSupplyTempC"]?.AsNumber(SupplyTempC),
            MinFlowKgS = item["minFlowKgS"]?.AsNumber(Amount) ?? 0,
            MinMixedAirC = item["minMixedAirC"]?.AsNumber(new(-50, 20)),
            HeatingFuel = (Fuel?)item["heatingFuel"]?.AsChoice(FuelNames) ?? Fuel.Electricity,
            ReheatFuel = (Fuel?)item["reheatFuel"]?.AsChoice(FuelNames),
            ReheatCop = item["reheatCop"]?.AsNumber(Cop),
        };
        CheckOrder(item, "minOutdoorAirFraction", "maxOutdoorAirFraction");
        CheckOrder(item, "supplyTempC", "maxSupplyTempC");
        CheckOrder(item, "minFlowKgS", "maxFlowKgS");
        return ahu with
        {
            HeatingCop = item["heatingCop"]?.AsNumber(Cop) ?? ahu.HeatingCop,
            MinRunMinutes = item["minRunMinutes"]?.AsNumber(new(0, 1440)) ?? ahu.MinRunMinutes,
        };
    }

    private static Zone ReadZone(JsonItem item, Dictionary<string, int> ahus)
    {
        var zone = new Zone
        {
            Id = ReadName(item.Required("id")),
            Ahu = item["ahu"] is null && ahus.Count == 1 ? 0 : Find(item.Required("ahu"), ahus, "AHU"),
            FloorAreaM2 = item.Required("floorAreaM2").AsNumber(Positive),
            AirMassKg = item.Required("airMassKg").AsNumber(Positive),
            HeatCapacityKjPerK = item.Required("heatCapacityKjPerK").AsNumber(Positive),
            EnvelopeResistanceKPerKw = item.Required("envelopeResistanceKPerKw").AsNumber(Positive),
            MinFlowKgS = item.Required("minFlowKgS").AsNumber(Amount),
            MaxFlowKgS = item.Required("maxFlowKgS").AsNumber(Amount),
            MinTempC = item.Required("minTempC").AsNumber(TempC),
            MaxTempC = item.Required("maxTempC").AsNumber(TempC),
            MaxCo2Ppm = item.Required("maxCo2Ppm").AsNumber(new(1, 1e6)),
            DesignOccupants = item["designOccupants"]?.AsNumber(Amount),
            OccupiedGainKw = item["occupiedGainKw"]?.AsNumber(Gain),
            UnoccupiedGainKw = item["unoccupiedGainKw"]?.AsNumber(Gain),
            UnoccupiedMinFlowKgS = item["unoccupiedMinFlowKgS"]?.AsNumber(Amount),
            MaxHeatingFlowKgS = item["maxHeatingFlowKgS"]?.AsNumber(Amount),
        };
        CheckOrder(item, "minFlowKgS", "maxFlowKgS");
        CheckOrder(item, "unoccupiedMinFlowKgS", "maxFlowKgS");
        CheckOrder(item, "maxHeatingFlowKgS", "maxFlowKgS");
        CheckOrder(item, "minTempC", "maxTempC");
        return zone with
        {
            MaxReheatKw = item["maxReheatKw"]?.AsNumber(Amount) ?? zone.MaxReheatKw,
            MaxDischargeTempC = item["maxDischargeTempC"]?.AsNumber(TempC) ?? zone.MaxDischargeTempC,
            OutdoorAirLsPerPerson = item["outdoorAirLsPerPerson"]?.AsNumber(Amount) ?? zone.OutdoorAirLsPerPerson,
            OutdoorAirLsPerM2 = item["outdoorAirLsPerM2"]?.AsNumber(Amount) ?? zone.OutdoorAirLsPerM2,
            Co2Sensor = item["co2Sensor"]?.AsTruth() ?? zone.Co2Sensor,
            Controlled = item["controlled"]?.AsTruth() ?? zone.Controlled,
        };
    }

    private static List<Wall> ReadWalls(IReadOnlyList<JsonItem> items, Dictionary<string, int> zones, Action<string>? warn)
    {
        var walls = new List<Wall>();
        var joined = new HashSet<(int, int)>();
        foreach (var item in items)
        {
            var between = item.WithKeys(["between", "resistanceKPerKw"]).Required("between");
            if (between.AsList() is not [var first, var second])
                throw between.Error("'between' must list exactly two zones.");
            var (a, b) = (Find(first, zones, "zone"), Find(second, zones, "zone"));
            if (a == b)
                throw between.Error($"a wall joins the zone {Spelling.Quote(first.Text)} to itself.");
            if (!joined.Add((Math.Min(a, b), Math.Max(a, b))))
            {
                warn?.Invoke(between.Error($"{Spelling.Quote(first.Text)} and {Spelling.Quote(second.Text)} have a wall between "
                    + "them already. Heat passes through both; list a wall once, not from each side.").Message);
            }

            walls.Add(new(a, b, item.Required("resistanceKPerKw").AsNumber(Positive)));
        }

        return walls;
    }

    private static void CheckCapacity(Ahu[] ahus, Zone[] zones, IReadOnlyList<JsonItem> ahuItems)
    {
        const double Rounding = 1e-12;
        var leastKgS = new double[ahus.Length];
        foreach (var zone in zones)
            leastKgS[zone.Ahu] += Math.Max(zone.MinFlowKgS, zone.UnoccupiedMinFlowKgS ?? 0);
        for (var i = 0; i < ahus.Length; i++)
        {
            if (leastKgS[i] > ahus[i].MaxFlowKgS * (1 + Rounding))
            {
                throw ahuItems[i].Required("maxFlowKgS").Error(
                    $"the minFlowKgS of the zones of the AHU {Spelling.Quote(ahus[i].Id)} "
                    + $"add up to {leastKgS[i]:G6} kg/s, more than its maxFlowKgS of {ahus[i].MaxFlowKgS}.");
            }
        }
    }

    private static string ReadName(JsonItem id) => !string.IsNullOrWhiteSpace(id.AsText()) && id.Text.Length <= LongestName
        ? id.Text
        : throw id.Expected($"a name of 1 to {LongestName} characters");

    private static Dictionary<string, int> IndexById(IReadOnlyList<JsonItem> items, string[] ids, string what)
    {
        var index = new Dictionary<string, int>();
        for (var i = 0; i < ids.Length; i++)
        {
            if (!index.TryAdd(ids[i], i))
                throw items[i].Error($"the {what} id {Spelling.Quote(ids[i])} is a duplicate: each needs its own.");
        }

        return index;
    }

    private static int Find(JsonItem name, Dictionary<string, int> index, string what) =>
        index.TryGetValue(name.AsText(), out var found)
        ? found
        : throw name.Error($"there is no {what} {Spelling.Quote(name.Text)}. {Spelling.Suggest(name.Text, index.Keys)}");
}
