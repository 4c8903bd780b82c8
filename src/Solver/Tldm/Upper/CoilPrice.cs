using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tldm.Upper;

/// <summary>
/// The coil's cost in equation (5), which is linear in Σm and ΣX once it is known whether the coil cools or heats.
/// </summary>
internal static class CoilPrice
{
    /// <summary>Within this of the supply temperature, mixed air needs next to nothing from the coil, on either side.</summary>
    private const double IdleCoilK = 1;

    public static (double PerKgS, double PerRemoved) Of(
        Problem problem, int step, int index, double outdoorShare, double returnLiftK)
    {
        var ahu = problem.Building.Ahus[index];
        var outdoorLiftK = problem.Steps[step].Site.OutdoorTempC - ahu.SupplyTempC;
        var mixedLiftK = outdoorShare * outdoorLiftK + (1 - outdoorShare) * returnLiftK;
        var kwPerCoilKw = Math.Clamp(mixedLiftK / IdleCoilK, -1, 1) / (mixedLiftK > 0 ? ahu.CoolingCop : ahu.HeatingCop);
        var perKgSK = problem.CostPerKw(step) * kwPerCoilKw * Air.SpecificHeatKjPerKgK;
        var dryingPerKgS = problem.CostPerKw(step) * Air.LatentKjPerKg(problem.Steps[step].Site, ahu.SupplyTempC) / ahu.CoolingCop;
        return (outdoorShare * (perKgSK * outdoorLiftK + dryingPerKgS), (1 - outdoorShare) * perKgSK);
    }
}
