using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Estimation;

/// <summary>What one zone's forecasts get wrong.</summary>
internal readonly record struct LoadEstimate(LoadError Heat, LoadError Occupants);

/// <summary>Learns each zone's unforecast heat and occupancy, and adds them to forecasts.</summary>
internal sealed class LoadEstimator(Building building)
{
    // In a zone that should be empty, less than half a person, or than 30 ppm in half an hour, is a sensor's noise. It must
    // not start the zone's ventilation.
    private const double LeastOccupants = 0.5;
    private const double LeastScaledOccupants = 0.3;

    /// <summary>
    /// So is less than this share of a learned crowd, which is what an afternoon's errors leave at closing time.
    /// </summary>
    private const double LeastCrowdShare = 0.25;

    /// <summary>A margin is the scatter, but no more than 0.3 K or 30 ppm in half an hour.</summary>
    private const double MostMargin = 0.3;

    private const double ScaleSeconds = 1800;
    private const double ScalePpm = 100;

    private static readonly LoadErrorModel HeatModel =
        new(Noise: 0.1, OffsetDrift: 0.1, OffsetKept: 0.95, ShareDrift: 0.03, ShareKept: 0.998);

    private static readonly LoadErrorModel OccupantModel =
        new(Noise: 0.15, OffsetDrift: 0.15, OffsetKept: 0.95, ShareDrift: 0.03, ShareKept: 0.998);

    private readonly LoadErrorModel heat = HeatModel.ForStep(building.StepHours);
    private readonly LoadErrorModel occupants = OccupantModel.ForStep(building.StepHours);

    public LoadEstimate Unknown => new(LoadError.Unknown(heat), LoadError.Unknown(occupants));

    private double StepShare => building.StepMinutes * 60 / ScaleSeconds;

    /// <summary>How far a step's prediction is moved by what may have been learnt from noise.</summary>
    public double DriftK(LoadEstimate estimate) => estimate.Heat.DoubtfulOffset() * StepShare;

    public double DriftPpm(LoadEstimate estimate) => estimate.Occupants.DoubtfulOffset() * StepShare * ScalePpm;

    /// <summary>Adds the errors to a step's forecast, in place.</summary>
    /// <param name="stepsAhead">1 for the step after the last one learnt from.</param>
    public void Correct(ZoneConditions[] forecast, ReadOnlySpan<LoadEstimate> estimates, int stepsAhead)
    {
        double heatKept = Math.Pow(heat.OffsetKept, stepsAhead), occupantsKept = Math.Pow(occupants.OffsetKept, stepsAhead);
        for (var i = 0; i < forecast.Length; i++)
        {
            var (zone, given) = (building.Zones[i], forecast[i]);
            double scaleKw = ScaleKw(zone), scalePeople = ScalePeople(zone);
            var people = given.Occupants + scalePeople * estimates[i].Occupants.Of(given.Occupants / scalePeople, occupantsKept);

            // A building code's outdoor air is not cut on the word of a CO2 sensor, which may have drifted.
            var fewest = given.CodeOccupants == 0 && zone.OutdoorAirNeededKgS(given.Occupants) > 0 ? given.Occupants : 0;
            var noise = Math.Max(LeastScaledOccupants * scalePeople, LeastCrowdShare * zone.PeakOccupants ?? 0);
            var isNoise = given.Occupants == 0 && people < Math.Max(LeastOccupants, noise);
            forecast[i] = given with
            {
                GainKw = given.GainKw + scaleKw * estimates[i].Heat.Of(given.GainKw / scaleKw, heatKept),
                Occupants = isNoise ? 0 : Math.Max(people, fewest),
            };
        }
    }

    /// <summary>
    /// Learns from the loads that one zone really had in a step. The estimate of a load that is unknown is held.
    /// </summary>
    /// <param name="forecast">As given, before <see cref="Correct"/>.</param>
    public LoadEstimate Learn(int zone, LoadEstimate estimate, ZoneConditions forecast, double? gainKw, double? people) => new(
        Learn(estimate.Heat, heat, ScaleKw(building.Zones[zone]), forecast.GainKw, gainKw - forecast.GainKw),
        Learn(estimate.Occupants, occupants, ScalePeople(building.Zones[zone]), forecast.Occupants, people - forecast.Occupants));

    /// <summary>
    /// A cheap plan rides its limits, so half of all errors become misses, and a miss costs far more than the air that avoids it.
    /// The step about to be taken therefore gets a margin: heat towards the nearer edge of the band, unless the band has one of
    /// its own; and more people.
    /// </summary>
    public void AddMargins(ZoneConditions[] firstStep, ReadOnlySpan<LoadEstimate> estimates, BuildingState start)
    {
        for (var i = 0; i < firstStep.Length; i++)
        {
            var (zone, given) = (building.Zones[i], firstStep[i]);
            var towardsEdge = 2 * start.TempC[i] >= given.MinTempC + given.MaxTempC ? 1 : -1;
            firstStep[i] = given with
            {
                GainKw = given.GainKw + (given.MarginK > 0 ? 0 : towardsEdge * ScaleKw(zone) * Margin(estimates[i].Heat)),
                Occupants = given.Occupants > 0 ? given.Occupants + ScalePeople(zone) * Margin(estimates[i].Occupants) : 0,
            };
        }
    }

    private static double Margin(LoadError error) => Math.Min(error.Scatter, MostMargin);

    private static LoadError Learn(LoadError known, LoadErrorModel model, double scale, double forecast, double? error)
    {
        if (error is not { } seen || !double.IsFinite(seen))
            return known;

        var aged = known.Aged(model);
        return aged.Updated(model, forecast / scale, seen / scale - aged.Of(forecast / scale, offsetKept: 1));
    }

    /// <summary>The heat that warms the zone by 1 K in half an hour, so that one tuning serves a cupboard and a hall.</summary>
    private static double ScaleKw(Zone zone) => zone.HeatCapacityKjPerK / ScaleSeconds;

    /// <summary>The people who add 100 ppm in half an hour.</summary>
    private double ScalePeople(Zone zone) =>
        building.Co2GramsPerPersonHour > 0 ? zone.AirMassKg * ScalePpm / (ScaleSeconds * building.Co2PpmKgPerPersonSecond) : 1;
}
