using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Model;

/// <summary>ASHRAE 62.1's rule for multiple zones: the return air still holds the outdoor air that nobody used.</summary>
internal static class Ventilation
{
    /// <summary>Σ V_i over some zones.</summary>
    public static double OutdoorAirUsedKgS(Building building, ReadOnlySpan<int> zones, StepConditions step)
    {
        var usedKgS = 0.0;
        foreach (var zone in zones)
            usedKgS += building.Zones[zone].OutdoorAirNeededKgS(step.Zones[zone].VentilatedOccupants());
        return usedKgS;
    }

    /// <summary>The rule: how much intake is lacking for a share of the supply air to be unused outdoor air.</summary>
    public static T IntakeShortKgS<T>(T outdoorAirFraction, T flowKgS, T usedKgS, T unusedShare)
        where T : IScalar<T> => (1 - outdoorAirFraction) * usedKgS - (1 - unusedShare) * outdoorAirFraction * flowKgS;

    /// <summary>The rule solved for the unused share.</summary>
    public static double UnusedOutdoorAirShare(double outdoorAirFraction, double flowKgS, double usedKgS) =>
        outdoorAirFraction * flowKgS is > 0 and var intakeKgS
            ? Math.Max(0, -IntakeShortKgS<Real>(outdoorAirFraction, flowKgS, usedKgS, unusedShare: 0).Value / intakeKgS)
            : 0;

    /// <summary>The rule solved for the damper: Y = X / (1 + X − Z).</summary>
    /// <param name="usedShare">X, the outdoor air that all zones need, as a share of their flow.</param>
    /// <param name="neediestShare">Z, the largest such share of any one zone.</param>
    public static double OutdoorAirFractionFor(double usedShare, double neediestShare) =>
        neediestShare > 0 ? usedShare / (1 + usedShare - neediestShare) : 0;

    /// <summary>The least damper that holds the floor of every zone of an AHU at some flows.</summary>
    public static double FloorFraction(Problem problem, int step, int ahu, double[] flowKgS) =>
        FractionFor(problem, ahu, flowKgS, problem.OutdoorAirUsedKgS(step, ahu), zone =>
            problem.At(step, zone).OutdoorAirNeededKgS);

    /// <summary>The least damper at which CO2 settles under every zone's limit. That follows the same rule.</summary>
    public static double SteadyCo2Fraction(Problem problem, int step, int ahu, double[] flowKgS)
    {
        double NeededKgS(int zone) => problem.At(step, zone).Co2SourcePpmKgS
            / Math.Max(1, problem.At(step, zone).MaxCo2Ppm - problem.Steps[step].Site.OutdoorCo2Ppm);

        return FractionFor(problem, ahu, flowKgS, problem.Topology.ZonesOf(ahu).ToArray().Sum(NeededKgS), NeededKgS);
    }

    private static double FractionFor(Problem problem, int ahu, double[] flowKgS, double usedKgS, Func<int, double> neededKgSOf)
    {
        var neediestShare = 0.0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            if (neededKgSOf(zone) is > 0 and var neededKgS)
                neediestShare = Math.Max(neediestShare, neededKgS / Math.Max(neededKgS, flowKgS[zone]));
        }

        var totalKgS = problem.Topology.Sum(ahu, flowKgS);
        return totalKgS > 0 ? OutdoorAirFractionFor(usedKgS / totalKgS, neediestShare) : 0;
    }
}
