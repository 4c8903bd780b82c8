using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tests.Joint;

/// <summary>Problems at the edges of the model, each a change to one random building's working day.</summary>
internal static class HardProblems
{
    private static readonly Dictionary<string, Func<RandomDay, RandomDay>> Changes = new()
    {
        ["as it is"] = day => day,
        ["far too warm and stuffy"] = day => day with { Start = new([38, 41, 35, 30], [2500, 4000, 1800, 400]) },
        ["colder than the supply air"] = day => day with { Start = new([5, 8, 12, 14], day.Start.Co2Ppm) },
        ["an AHU too small"] = day => WithAhu(day, ahu => ahu with { MaxFlowKgS = 0.15 * ahu.MaxFlowKgS }),
        ["a damper that cannot move"] =
            day => WithAhu(day, ahu => ahu with { MaxOutdoorAirFraction = ahu.MinOutdoorAirFraction }),
        ["no outdoor air"] = day => WithAhu(day, ahu => ahu with { MinOutdoorAirFraction = 0, MaxOutdoorAirFraction = 0 }),
        ["a free fan"] = day => WithAhu(day, ahu => ahu with { FanKwPerKgS2 = 0 }),
        ["an AHU without zones"] =
            day => day with { Building = day.Building with { Ahus = [.. day.Building.Ahus, .. day.Building.Ahus] } },
        ["no need for air"] = day => WithLoads(day, _ => new ZoneConditions(0, 0, MinTempC: 0, MaxTempC: 45)),
        ["every box held shut"] = day => WithLoads(day, zone => zone with { FixedFlowKgS = 0 }),
        ["every box held open"] = day => WithLoads(day, zone => zone with { FixedFlowKgS = 100 }),
        ["a band of no width"] = day => WithLoads(day, zone => zone with { MinTempC = 23, MaxTempC = 23 }),
        ["a crowd"] = day => WithLoads(day, zone => zone with { Occupants = 8 * zone.Occupants }),
        ["zero prices"] = day => WithPrices(day, _ => 0),
        ["negative prices"] = day => WithPrices(day, step => step % 3 == 0 ? 0.1 : -0.2),
        ["one step"] = day => day with { Building = day.Building with { HorizonSteps = 1 } },
        ["a long horizon of short steps"] =
            day => day with { Building = day.Building with { HorizonSteps = 36, StepMinutes = 10 } },
    };

    public static IEnumerable<string> Names => Changes.Keys;

    public static Problem Make(string name) => Changes[name](RandomBuildings.Make(seed: 5, zones: 4)).ProblemAt(18);

    private static RandomDay WithAhu(RandomDay day, Func<Ahu, Ahu> change) =>
        day with { Building = day.Building with { Ahus = [change(day.Building.Ahus[0])] } };

    private static RandomDay WithLoads(RandomDay day, Func<ZoneConditions, ZoneConditions> change) =>
        day with { Steps = [.. day.Steps.Select(step => step with { Zones = [.. step.Zones.Select(change)] })] };

    private static RandomDay WithPrices(RandomDay day, Func<int, double> price) =>
        day with { Steps = [.. day.Steps.Select((step, k) => step with { Site = step.Site with { PricePerKwh = price(k) } })] };
}
