using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Upper;

/// <summary>For a controller that does not look at air quality, and so must not be corrected or guided by it.</summary>
internal static class ThermalOnly
{
    private const double UnreachablePpm = 1e6;

    /// <summary>The problem without its CO2 limits and its ventilation floor.</summary>
    public static Problem Of(Problem problem)
    {
        var zones = problem.Building.Zones
            .Select(zone => zone with { MaxCo2Ppm = UnreachablePpm, OutdoorAirLsPerPerson = 0, OutdoorAirLsPerM2 = 0 });
        return new Problem(problem.Building with { Zones = [.. zones] }, problem.Start, problem.Steps);
    }
}
