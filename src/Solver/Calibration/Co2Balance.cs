using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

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
    private readonly SiteConditions[] site = history.Site;
    private readonly double personPpmKgS = building.Co2PpmKgPerPersonSecond;

    public static Estimate[] Priors(Zone zone) => [new(Math.Log(zone.AirMassKg), 1), new(1, 0.3), new(0, 50), new(0, 0.3)];

    /// <summary>The people in each step, as its CO2 tells them; NaN where it cannot.</summary>
    public double[] Occupants(Zone zone) =>
    [
        .. MissingInflows([Math.Log(zone.AirMassKg), 0, 0, 0])
            .Select((ppmKgS, step) => IsUsable(step) ? ppmKgS / personPpmKgS : double.NaN),
    ];

    protected override bool HasInputs(int step) => double.IsFinite(own.FlowKgS[step]) && supply.IsKnown(step);

    protected override (double Capacity, ThermalMass Fast, ThermalMass Slow) Write(double[] parameters, Span<Balance<Real>> steps)
    {
        var airMassKg = Math.Exp(parameters[AirMass]);
        var leakKgS = parameters[LeakAirChangesPerHour] * airMassKg / TimeSpan.SecondsPerHour;
        for (var step = 0; step < steps.Length; step++)
        {
            var supplyPpm =
                supply.FeltPpm(step, decay: Building.StepSeconds * own.FlowKgS[step] / airMassKg) + parameters[SupplyOffsetPpm];
            var breathedPpmKgS = parameters[SourceFactor] * personPpmKgS * own.Occupants[step];
            steps[step] =
                ZoneDynamics.Co2<Real>(breathedPpmKgS, own.FlowKgS[step], supplyPpm).With(leakKgS, site[step].OutdoorCo2Ppm);
        }

        return (airMassKg, default, default);
    }
}
