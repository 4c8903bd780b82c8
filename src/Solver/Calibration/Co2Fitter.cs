using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>What a zone's CO2 tells: its air mass where people are counted, and its people where they are not.</summary>
internal static class Co2Fitter
{
    private const double LeastNoisePpm = 2;
    private const double LeastNoisePeople = 0.1;
    private const double PeakQuantile = 0.99;
    private const double UsualM2PerPerson = 15;

    /// <summary>
    /// The return air between two readings depends a little on the air masses, so a second pass starts from the first's.
    /// </summary>
    /// <param name="isWanted">By zone.</param>
    public static Co2Fit[] FitAirMasses(
        Building building, History history, Func<int, bool> isWanted, CancellationToken cancellation)
    {
        Co2Fit[] Pass(Building mixing) => ForEachZone(mixing, history, (index, balance) =>
            FitAirMass(building.Zones[index], isWanted(index) ? Experiment.Of(balance, history) : null), cancellation);

        return Pass(building with { Zones = [.. building.Zones.Zip(Pass(building), (zone, fit) => fit.ApplyTo(zone))] });
    }

    /// <returns>Null for a zone whose people are counted, or whose CO2 is not.</returns>
    public static LearnedOccupancy?[] FitOccupancy(Building building, History history, CancellationToken cancellation) =>
        ForEachZone(building, history, (index, balance) =>
        {
            var (zone, people) = (building.Zones[index], balance.Occupants(building.Zones[index]));
            if (history.Zones[index].IsCounted || DaySplit.Of(history, step => double.IsFinite(people[step])) is not { } days)
                return null;

            // Until a few working days have been seen, the design's head count has most of the say.
            int[] steps = [.. days.Fitted.Concat(days.Tested).Order()];
            var design = zone.DesignOccupants ?? zone.FloorAreaM2 / UsualM2PerPerson;
            Estimate[] priors = [.. LoadShapes.Priors(2 * Math.Max(1, design), 0).Take(LoadShapes.CalendarCount)];
            priors[LoadShapes.Occupied] = priors[LoadShapes.Occupied] with { Value = zone.DesignOccupants ?? 0 };
            double[] open = [.. steps.Where(step => history.OccupiedShare(step) > 0).Select(step => people[step]).Order()];
            return open.Length * building.StepHours < TimeSpan.HoursPerDay
                ? null
                : new LearnedOccupancy(ShapeSum.Fit(history, people, steps, priors, LeastNoisePeople),
                    Math.Max(0, open[(int)(PeakQuantile * open.Length)]));
        }, cancellation);

    private static T[] ForEachZone<T>(
        Building building, History history, Func<int, Co2Balance, T> work, CancellationToken cancellation)
    {
        var topology = new Topology(building);
        SupplyCo2[] supplies =
            [.. building.Ahus.Select((_, ahu) => new SupplyCo2(building, history, ahu, topology.ZonesOf(ahu).ToArray()))];
        return
        [
            .. building.Zones.AsParallel().AsOrdered().WithCancellation(cancellation)
                .Select((zone, index) => work(index, new Co2Balance(building, history, index, supplies[zone.Ahu]))),
        ];
    }

    private static Co2Fit FitAirMass(Zone zone, Experiment? experiment)
    {
        if (experiment is null)
            return new Co2Fit(new(zone.AirMassKg), Co2ErrorPpm: null);

        var priors = Co2Balance.Priors(zone);
        var found = experiment.Fit(priors, LeastNoisePpm);
        var told = experiment.Identifies(found, priors, LeastNoisePpm) ? found[Co2Balance.AirMass] : (Estimate?)null;
        var fit = new Co2Fit(FittedValue.OfLogarithm(zone.AirMassKg, told), Co2ErrorPpm: null);
        return fit with
        {
            Co2ErrorPpm = experiment.Test(Estimate.ValuesOf(Co2Balance.Priors(fit.ApplyTo(zone))), Estimate.ValuesOf(priors)),
        };
    }
}
