using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Model;

/// <summary>
/// The moisture that rooms store, counted as its latent heat. Colder supply air draws it out of them for hours, and the coil pays
/// for that; warmer air lets them take it up, which spares the coil through a peak. It needs no sensor.
/// </summary>
/// <param name="OutdoorKjPerKg">Air of unknown humidity is taken to be as dry as the coil could make it.</param>
/// <param name="ReturnedShare">
/// How much of what the return air brings is condensed: none in dry weather, where the coil is dry.
/// </param>
internal readonly record struct Moisture(double OutdoorKjPerKg, double ReturnedShare)
{
    /// <summary>The coil is wet throughout when the outdoor air is this much moister than it: 4 g/kg.</summary>
    private const double WetKjPerKg = 10;

    public static Moisture Of(Ahu ahu, SiteConditions site) => new(
        Air.OutdoorKjPerKg(site) ?? Air.LeavingCoilKjPerKg(ahu.SupplyTempC),
        CapacityOf(ahu) > 0
            ? ahu.CoolingCurve!.LatentShare * Math.Min(1, Air.LatentKjPerKg(site, ahu.SupplyTempC) / WetKjPerKg)
            : 0);

    /// <summary>In multiples of the rooms' air.</summary>
    public static double CapacityOf(Ahu ahu) => ahu.CoolingCurve?.MoistureCapacity ?? 0;

    /// <summary>A zone whose past is unknown starts as dry as the coil makes it.</summary>
    public static double In(BuildingState state, Building building, int zone) =>
        state.MoistureKjPerKg?[zone] ?? Air.LeavingCoilKjPerKg(building.Ahus[building.Zones[zone].Ahu].SupplyTempC);

    public static double InertiaKgS(Ahu ahu, double airMassKg, double seconds) =>
        Math.Max(1, CapacityOf(ahu)) * airMassKg / seconds;

    public static Balance<T> Balance<T>(T flowKgS, T supplyKjPerKg)
        where T : IScalar<T> => new Balance<T>(0, 0).With(flowKgS, supplyKjPerKg);

    public double SupplyKjPerKg(double supplyC) => Math.Min(OutdoorKjPerKg, Air.LeavingCoilKjPerKg(supplyC));

    /// <summary>Takes some rooms through a step.</summary>
    /// <returns>Their moisture at its end, and what their return air adds to the coil's load.</returns>
    public (double EndKjPerKg, double ReturnedKw) Advance(
        double startKjPerKg, double flowKgS, double supplyKjPerKg, double inertiaKgS)
    {
        var (end, mean) = Balance<Real>(flowKgS, supplyKjPerKg).Advance(Dynamics.Continuous, startKjPerKg, inertiaKgS);
        return (end, ReturnedShare * flowKgS * (mean - supplyKjPerKg));
    }
}
