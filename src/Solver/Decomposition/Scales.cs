using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Decomposition;

/// <summary>The sizes that weights and tolerances are measured in, so that one set of them serves every building.</summary>
internal static class Scales
{
    /// <summary>How much warmer than its supply air a room usually is.</summary>
    public const double LiftK = 10;

    /// <summary>A change of flow too small to matter, as a share of the zone's size.</summary>
    public const double NegligibleShare = 1e-3;

    /// <summary>The paper's Δd_r, by which it moves a damper.</summary>
    public const double DamperStep = 0.05;

    private const double LeastSizeKgS = 1e-6;

    /// <summary>The most air that a zone can get.</summary>
    public static double SizeKgS(Problem problem, int index)
    {
        var zone = problem.Building.Zones[index];
        return Math.Max(Math.Min(zone.MaxFlowKgS, problem.Building.Ahus[zone.Ahu].MaxFlowKgS), LeastSizeKgS);
    }

    /// <summary>The sum of the sizes of an AHU's zones.</summary>
    public static double AhuSizeKgS(Problem problem, int ahu)
    {
        var sizeKgS = LeastSizeKgS;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            sizeKgS += SizeKgS(problem, zone);
        return sizeKgS;
    }

    /// <summary>What it usually costs to cool 1 kg/s of air for a step.</summary>
    public static double AirPrice(Problem problem, int ahu)
    {
        var meanCostPerKw = 0.0;
        for (var step = 0; step < problem.Horizon; step++)
            meanCostPerKw += problem.CostPerKw(step) / problem.Horizon;
        return meanCostPerKw * Air.SpecificHeatKjPerKgK * LiftK / problem.Building.Ahus[ahu].CoolingCop;
    }
}
