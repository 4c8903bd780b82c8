using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>Fits each zone's air mass to how fast its CO2 rises and clears.</summary>
internal static class Co2Fitter
{
    private const double LeastNoisePpm = 2;

    /// <summary>
    /// The return air between two readings depends a little on the air masses, so a second pass starts from the first's.
    /// </summary>
    public static Co2Fit[] Fit(Building building, History history, CancellationToken cancellation)
    {
        var first = Fit(building, building, history, cancellation);
        var nearer = building with { Zones = [.. building.Zones.Zip(first, (zone, fit) => fit.ApplyTo(zone))] };
        return Fit(building, nearer, history, cancellation);
    }

    private static Co2Fit[] Fit(Building given, Building mixing, History history, CancellationToken cancellation)
    {
        var topology = new Topology(given);
        SupplyCo2[] supplies =
            [.. given.Ahus.Select((_, ahu) => new SupplyCo2(mixing, history, ahu, topology.ZonesOf(ahu).ToArray()))];
        return
        [
            .. given.Zones.AsParallel().AsOrdered().WithCancellation(cancellation)
                .Select((zone, index) => Fit(zone, new Co2Balance(given, history, index, supplies[zone.Ahu]))),
        ];
    }

    private static Co2Fit Fit(Zone zone, Co2Balance balance)
    {
        if (Experiment.Of(balance) is not { } experiment)
            return new Co2Fit(new(zone.AirMassKg), Co2ErrorPpm: null);

        var found = experiment.Identify(Co2Balance.Priors(zone), LeastNoisePpm);
        var fit = new Co2Fit(FittedValue.OfLogarithm(zone.AirMassKg, found?[Co2Balance.AirMass]), Co2ErrorPpm: null);
        return fit with { Co2ErrorPpm = experiment.Test(Co2Balance.Priors(fit.ApplyTo(zone)), Co2Balance.Priors(zone)) };
    }
}
