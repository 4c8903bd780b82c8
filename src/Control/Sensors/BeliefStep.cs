using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Estimation;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <summary>
/// Takes a belief from one slot to the next: predict on the exact model, check the readings, learn from the difference.
/// </summary>
internal sealed class BeliefStep
{
    private readonly BuildingData data;
    private readonly Building building;
    private readonly Topology topology;
    private readonly LoadEstimator estimator;
    private readonly Belief? before;
    private readonly Instant slot;
    private readonly StepConditions forecast;
    private readonly Prediction? prediction;

    /// <param name="before">The belief one step earlier; null at the start of the history.</param>
    public BeliefStep(SlotRequest request, Topology topology, Forecaster forecaster, Belief? before, Instant slot)
    {
        (data, building, estimator) = (request.Data, request.Data.Config.Model, new LoadEstimator(request.Data.Config.Model));
        (this.topology, this.before, this.slot) = (topology, before, slot);

        var given = forecaster.Step(before?.Time ?? slot);
        forecast = given ?? NoForecast(building);
        prediction = before is not null && given is not null ? Predict(request, before) : null;
    }

    /// <returns>
    /// The belief at the slot; and the loads to plan with, which also heed readings too doubtful to be remembered.
    /// </returns>
    public (Belief Belief, LoadEstimate[] Loads) Take()
    {
        var temp = Advance(Quantity.Temperature, before?.Temp, prediction?.TempC, estimator.DriftK);
        var co2 = Advance(Quantity.Co2, before?.Co2, prediction?.Co2Ppm, estimator.DriftPpm);
        LoadEstimate[] kept = [.. before?.Loads ?? Enumerable.Repeat(estimator.Unknown, building.Zones.Count)];
        var belief = new Belief(slot, temp.Channels, co2.Channels, kept)
        {
            ModelVersion = data.Learned?.Version ?? 0,
            MassC = Masses(temp.Channels),
            MoistureKjPerKg = prediction?.MoistureKjPerKg,
            Controls = prediction is { Past.FlowsKnown: true } ? prediction.Past.Controls : null,
            FanRunMinutes = prediction?.Past.Controls.FanOn?
                .Select((runs, ahu) => runs ? (before?.FanRunMinutes?[ahu] ?? 0) + building.StepMinutes : 0).ToArray(),
        };
        return (belief, prediction is null ? kept : Learn(prediction, kept, temp.Surprises, co2.Surprises));
    }

    private Prediction Predict(SlotRequest request, Belief from)
    {
        var start = from.Estimates();
        var past = new PastStep(request, from.Time, forecast, start);

        ZoneConditions[] corrected = [.. forecast.Zones];
        estimator.Correct(corrected, from.Loads, stepsAhead: 1);
        var end = new Plant(building, topology).Step(start, forecast with { Zones = corrected }, past.Controls).End;
        return new(
            past, start, corrected, Where(past.HeatKnown, end.TempC), Where(past.Co2Known, end.Co2Ppm), end.MoistureKjPerKg);
    }

    /// <summary>The masses need no sensor: they follow their zones' air.</summary>
    private double[]? Masses(Channel[] temp)
    {
        if (!building.Zones.Any(zone => zone.HasMass()))
            return null;

        var (massC, start) = (new double[temp.Length * Zone.MassCount], before?.Estimates());
        for (var i = 0; i < massC.Length; i++)
        {
            var (zone, mass) = Math.DivRem(i, Zone.MassCount);
            var (_, share) = ZoneDynamics.AcrossStep(building.Zones[zone].MassAt(mass), building.Dynamics, building.StepHours);
            massC[i] = start is null
                ? temp[zone].Estimate
                : double.Lerp(start.MassAt(zone, mass), (start.TempC[zone] + temp[zone].Estimate) / 2, share);
        }

        return massC;
    }

    private static double?[] Where(bool[] known, double[] values)
    {
        var kept = new double?[values.Length];
        for (var zone = 0; zone < kept.Length; zone++)
            kept[zone] = known[zone] ? values[zone] : null;
        return kept;
    }

    /// <param name="modelled">Each zone's predicted value; null where the model cannot follow it.</param>
    private (Channel[] Channels, Surprise?[] Surprises) Advance(
        Quantity quantity, Channel[]? known, double?[]? modelled, Func<LoadEstimate, double> drift)
    {
        var earlier = known ?? new Channel[building.Zones.Count];
        var readings = Check(quantity, earlier, modelled);
        var (filter, peers) = (new ChannelFilter(quantity, slot, data.Config.Step), Peers.Of(readings, earlier));
        var (channels, surprises) = (new Channel[readings.Length], new Surprise?[readings.Length]);
        for (var zone = 0; zone < channels.Length; zone++)
        {
            var expected = modelled?[zone] is { } value
                ? new Expectation(value, Tracked: true, Drift: drift(before?.Loads[zone] ?? default))
                : quantity.Guess(earlier[zone], peers, building, zone, forecast);
            var mayRest = quantity.MayRest(building.Zones[zone], forecast.Zones[zone], readings[zone].Good?.Value ?? 0);
            (channels[zone], surprises[zone]) = filter.Advance(earlier[zone], expected, readings[zone], mayRest);
        }

        return (channels, surprises);
    }

    private CheckedReading[] Check(Quantity quantity, Channel[] earlier, double?[]? modelled)
    {
        var check = new ReadingCheck(data.Config, quantity, slot);
        var readings = new CheckedReading[earlier.Length];
        for (var zone = 0; zone < readings.Length; zone++)
        {
            if (!quantity.HasSensor(building.Zones[zone]))
                continue;
            var reach = quantity.ReachFrom(earlier[zone].Reading?.Value, building, zone, forecast);
            readings[zone] = check.Run(
                building.Zones[zone], data.Measurements[zone, quantity.Column], earlier[zone], modelled?[zone], reach);
        }

        return readings;
    }

    /// <summary>Updates the kept estimates in place, and returns those to plan with.</summary>
    private LoadEstimate[] Learn(Prediction predicted, LoadEstimate[] kept, Surprise?[] temp, Surprise?[] co2)
    {
        var heatKw = LoadResidual.HeatKw(building, topology, forecast, predicted.Start, predicted.Past.Controls, Sizes(temp));
        var occupants = LoadResidual.Occupants(building, topology, predicted.Past.Controls, Sizes(co2));
        var loads = new LoadEstimate[kept.Length];
        for (var zone = 0; zone < loads.Length; zone++)
        {
            var assumed = predicted.Corrected[zone];
            loads[zone] = estimator.Learn(
                zone, kept[zone], forecast.Zones[zone],
                temp[zone] is null || PrecedesRows(zone, ZoneTable.GainKw) ? null : assumed.GainKw + heatKw[zone],
                co2[zone] is null || PrecedesRows(zone, ZoneTable.Occupants) ? null : assumed.Occupants + occupants[zone]);
            kept[zone] = new LoadEstimate(
                temp[zone] is { Doubtful: true } ? kept[zone].Heat : loads[zone].Heat,
                co2[zone] is { Doubtful: true } ? kept[zone].Occupants : loads[zone].Occupants);
        }

        return loads;
    }

    /// <summary>A load from before its forecast begins would be learnt as unforecast, and then be counted twice.</summary>
    private bool PrecedesRows(int zone, Column column) =>
        data.Config.Schedule is null && data.Zones[zone, column] is { Count: > 0 } series && series.TimeAt(0) >= slot;

    private static double[] Sizes(Surprise?[] surprises) => Array.ConvertAll(surprises, surprise => surprise?.Size ?? 0);

    /// <summary>Enough to judge readings by where there is no weather, and so no prediction.</summary>
    private static StepConditions NoForecast(Building building) => new(
        new SiteConditions(building.Zones[0].MaxTempC, null, Air.DefaultOutdoorCo2Ppm, 0),
        [.. building.Zones.Select(zone => new ZoneConditions(0, 0, zone.MinTempC, zone.MaxTempC))]);

    /// <param name="Corrected">The forecast with the estimated errors added.</param>
    private sealed record Prediction(
        PastStep Past, BuildingState Start, ZoneConditions[] Corrected, double?[] TempC, double?[] Co2Ppm,
        double[]? MoistureKjPerKg);
}
