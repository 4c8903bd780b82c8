using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;

namespace HvacCloud.Control.Loop;

/// <summary>A second folder that says what a building is really like.</summary>
internal static class PlantFolder
{
    /// <summary>Checks that it is the same building. Without measurements of its own, it starts from the other's.</summary>
    public static BuildingData Match(BuildingData plant, BuildingData known)
    {
        if (Carryover.LayoutOf(plant.Config.Model) != Carryover.LayoutOf(known.Config.Model))
            throw new InputException("--plant", "its building must have the same step, AHUs and zones, in the same order.");

        return plant.Measurements.First is null ? plant with { Measurements = known.Measurements } : plant;
    }
}
