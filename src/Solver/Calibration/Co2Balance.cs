using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>
/// A zone's CO2 balance. Its air mass is what is wanted; a miscount of people, a sensor's offset and leaks to outdoors are
/// fitted beside it only so that they do not pass for it.
/// </summary>
internal sealed class Co2Balance(Building building, History history, int index, SupplyCo2 supply)
    : Balance(building, history.Zones[index].Co2Ppm)
{
    public const int AirMass = 0;

    private const int SourceFactor = 1;
    private const int SupplyOffsetPpm = 2;
    private const int LeakAirChangesPerHour = 3;

    private readonly ZoneHistory own = history.Zones[index];
    private readonly double[] outdoorPpm = history.OutdoorCo2Ppm;
    private readonly double personPpmKgS = building.Co2PpmKgPerPersonSecond;

    public static Estimate[] Priors(Zone zone) => [new(Math.Log(zone.AirMassKg), 1), new(1, 0.3), new(0, 50), new(0, 0.3)];

    protected override bool HasInputs(int step) => double.IsFinite(own.FlowKgS[step]) && supply.IsKnown(step);

    protected override (double Capacity, double Inflow, double Loss) TermsAt(double[] parameters, int step)
    {
        var (airMassKg, flowKgS) = (Math.Exp(parameters[AirMass]), own.FlowKgS[step]);
        var supplyPpm = supply.FeltPpm(step, decay: Building.StepSeconds * flowKgS / airMassKg) + parameters[SupplyOffsetPpm];
        var leakKgS = parameters[LeakAirChangesPerHour] * airMassKg / TimeSpan.SecondsPerHour;
        var breathedPpmKgS = parameters[SourceFactor] * personPpmKgS * own.Occupants[step];
        return (airMassKg, breathedPpmKgS + flowKgS * supplyPpm + leakKgS * outdoorPpm[step], flowKgS + leakKgS);
    }
}
