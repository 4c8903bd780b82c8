using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Loop;

/// <summary>A second folder that says what a building is really like.</summary>
internal static class PlantFolder
{
    /// <summary>
    /// Puts its zones and AHUs in the known building's order. Without measurements of its own, it starts from the other's.
    /// </summary>
    /// <exception cref="InputException">It is another building.</exception>
    public static BuildingData Match(BuildingData plant, BuildingData known)
    {
        var (given, wanted) = (plant.Config.Model, known.Config.Model);
        var zones = Order(given.Zones.Select(zone => zone.Id), wanted.Zones.Select(zone => zone.Id));
        var ahus = Order(given.Ahus.Select(ahu => ahu.Id), wanted.Ahus.Select(ahu => ahu.Id));
        var model = Reordered(given, zones, ahus);
        if (Carryover.LayoutOf(model) != Carryover.LayoutOf(wanted))
            throw AnotherBuilding();

        var measurements = plant.Measurements.First is null ? known.Measurements : plant.Measurements.Reordered(zones);
        return plant with
        {
            Config = plant.Config with { Model = model },
            Given = Reordered(plant.Given, zones, ahus),
            Zones = plant.Zones.Reordered(zones),
            Measurements = measurements,
            Ahus = plant.Ahus.Reordered(ahus),
        };
    }

    /// <summary>For each wanted id, its index among the given ones.</summary>
    private static int[] Order(IEnumerable<string> given, IEnumerable<string> wanted)
    {
        var indices = given.Index().ToDictionary(id => id.Item, id => id.Index);
        return indices.Keys.ToHashSet().SetEquals(wanted) ? [.. wanted.Select(id => indices[id])] : throw AnotherBuilding();
    }

    private static Building Reordered(Building given, int[] zones, int[] ahus) => given with
    {
        Ahus = [.. ahus.Select(ahu => given.Ahus[ahu])],
        Zones = [.. zones.Select(zone => given.Zones[zone] with { Ahu = ahus.IndexOf(given.Zones[zone].Ahu) })],
        Walls =
        [
            .. given.Walls.Select(wall => wall with { ZoneA = zones.IndexOf(wall.ZoneA), ZoneB = zones.IndexOf(wall.ZoneB) }),
        ],
    };

    private static InputException AnotherBuilding() =>
        new("--plant", "its building must have the same step and the same zones, fed by the same AHUs.");
}
