using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Baselines.Dcv;

/// <summary>The paper's two DCV formulas: each zone's fresh air, and the damper that brings it to the neediest zone.</summary>
/// <param name="LsPerPerson">R_p; without it, each zone's steady-state rate.</param>
/// <param name="LsPerM2">R_a.</param>
internal sealed record DcvRule(double? LsPerPerson, double LsPerM2)
{
    /// <summary>No flow holds a limit at the outdoor air's own level, so the rate is that of a limit this far above it.</summary>
    private const double LeastHeadroomPpm = 50;

    /// <summary>DCV I goes by occupancy alone.</summary>
    public static DcvRule Of(ControllerSettings settings) =>
        new(settings.DcvLsPerPerson, settings.Name == ControllerCatalog.Dcv2 ? settings.DcvLsPerM2 : 0);

    /// <summary>The outdoor air that dilutes one person's CO2 to a zone's limit, however long they stay.</summary>
    public static double SteadyLsPerPerson(Building building, Zone zone, double outdoorPpm) =>
        building.Co2PpmKgPerPersonSecond / Math.Max(zone.MaxCo2Ppm - outdoorPpm, LeastHeadroomPpm) / Air.KgPerLitre;

    /// <summary>N R_p + A R_a, and never less than the building's own ventilation floor.</summary>
    public double FreshAirKgS(Problem problem, int step, int index)
    {
        var (zone, conditions) = (problem.Building.Zones[index], problem.Steps[step]);
        var occupants = conditions.Zones[index].Occupants;
        var perPerson = LsPerPerson ?? SteadyLsPerPerson(problem.Building, zone, conditions.Site.OutdoorCo2Ppm);
        var freshLs = occupants * perPerson + zone.FloorAreaM2 * LsPerM2;
        return Math.Max(Air.KgPerLitre * freshLs, zone.OutdoorAirNeededKgS(occupants));
    }

    /// <summary>An occupied zone gets at least its fresh air as flow. An empty one may be shut.</summary>
    public double LeastFlowKgS(Problem problem, int step, int zone) =>
        problem.Steps[step].Zones[zone].Occupants > 0 && problem.Building.Zones[zone].Controlled
            ? FreshAirKgS(problem, step, zone)
            : 0;

    /// <summary>Y = X / (1 + X − Z), inside the damper's range.</summary>
    public double OutdoorAirFraction(Problem problem, int step, int index, double[] flowKgS)
    {
        double freshKgS = 0, totalKgS = 0, neediestShare = 0;
        foreach (var zone in problem.Topology.ZonesOf(index))
        {
            freshKgS += FreshAirKgS(problem, step, zone);
            totalKgS += flowKgS[zone];
            if (flowKgS[zone] > 0)
                neediestShare = Math.Max(neediestShare, Math.Min(1, LeastFlowKgS(problem, step, zone) / flowKgS[zone]));
        }

        var ahu = problem.Building.Ahus[index];
        var meanShare = totalKgS > 0 ? Math.Min(1, freshKgS / totalKgS) : 0;
        var outdoorShare = Ventilation.OutdoorAirFractionFor(meanShare, Math.Max(neediestShare, meanShare));
        return Math.Clamp(outdoorShare, ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
    }
}
