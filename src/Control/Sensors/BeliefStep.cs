using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Estimation;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <summary>Takes a belief from one slot to the next: predict on the exact model, check the readings, learn from the difference.</summary>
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
    public BeliefStep(SlotRequest request, Topology topology, Belief? before, Instant slot)
    {
        (data, building, estimator) = (request.Data, request.Data.Config.Model, new LoadEstimator(request.Data.Config.Model));
        (this.topology, this.before, this.slot) = (topology, before, slot);

        var given = new Forecaster(data).Step(before?.Time ?? slot);
        forecast = given ?? NoForecast(building);
        prediction = before is not null && given is not null ? Predict(request, before) : null;
    }

    /// <returns>The belief at the slot; and the loads to plan with, which also heed readings too doubtful to be remembered.</returns>
    public (Belief Belief, LoadEstimate[] Loads) Take()
    {
        var temp = Advance(Quantity.Temperature, before?.Temp, prediction?.End.TempC, prediction?.Past.HeatKnown);
        var co2 = Advance(Quantity.Co2, before?.Co2, prediction?.End.Co2Ppm, prediction?.Past.Co2Known);
        LoadEstimate[] kept = before is null ? [.. Enumerable.Repeat(estimator.Unknown, building.Zones.Count)] : [.. before.Loads];
        var belief = new Belief(slot, temp.Channels, co2.Channels, kept);
        return (belief, prediction is null ? kept : Learn(prediction, kept, temp.Surprises, co2.Surprises));
    }

    private Prediction Predict(SlotRequest request, Belief from)
    {
        var start = new BuildingState(Array.ConvertAll(from.Temp, zone => zone.Estimate), Array.ConvertAll(from.Co2, zone => zone.Estimate));
        var past = new PastStep(request, from.Time, forecast, start);

        ZoneConditions[] corrected = [.. forecast.Zones];
        estimator.Correct(corrected, from.Loads, stepsAhead: 1);
        ZoneConditions[] met = [.. corrected];
        for (var zone = 0; zone < met.Length; zone++)
            met[zone] = met[zone] with { GainKw = met[zone].GainKw + past.SupplyErrorKw(zone) };
        return new(past, corrected, new Plant(building, topology).Step(start, forecast with { Zones = met }, past.Controls).End);
    }

    private (Channel[] Channels, Surprise?[] Surprises) Advance(Quantity quantity, Channel[]? earlier, double[]? predicted, bool[]? known)
    {
        var readings = Check(quantity, earlier, predicted, known);
        var (filter, peers) = (new ChannelFilter(quantity, slot, data.Config.Step), Peers.Of(readings, earlier));
        var (channels, surprises) = (new Channel[readings.Length], new Surprise?[readings.Length]);
        for (var zone = 0; zone < channels.Length; zone++)
        {
            var expected = known?[zone] is true ? new Expectation(predicted![zone], Tracked: true) : Guess(quantity, zone, earlier?[zone], peers);
            (channels[zone], surprises[zone]) = filter.Advance(earlier?[zone] ?? default, expected, readings[zone].Reading, readings[zone].Fault);
        }

        return (channels, surprises);
    }

    private (Reading? Reading, SensorFault Fault)[] Check(Quantity quantity, Channel[]? earlier, double[]? predicted, bool[]? known)
    {
        var (check, isCo2) = (new ReadingCheck(data.Config, quantity, slot), ReferenceEquals(quantity, Quantity.Co2));
        var readings = new (Reading?, SensorFault)[building.Zones.Count];
        for (var zone = 0; zone < readings.Length; zone++)
        {
            if (isCo2 && !building.Zones[zone].Co2Sensor)
                continue;

            var channel = earlier?[zone] ?? default;
            var from = channel.Reading?.Value ?? (isCo2 ? building.Zones[zone].MaxCo2Ppm : building.Zones[zone].MaxTempC);
            var reach = isCo2 ? Reach.OfCo2(building, zone, forecast, from) : Reach.OfTemperature(building, zone, forecast, from);
            var modelled = known?[zone] is true ? predicted![zone] : double.PositiveInfinity;
            readings[zone] = check.Run(data.Measurements[zone, quantity.Column], channel, modelled, reach);
        }

        return readings;
    }

    private Expectation Guess(Quantity quantity, int zone, Channel? earlier, Peers peers) => ReferenceEquals(quantity, Quantity.Co2)
        ? Guesses.Co2(building.Zones[zone], forecast.Site, forecast.Zones[zone].Occupants, earlier, peers)
        : Guesses.Temperature(building, forecast.Zones[zone], earlier, peers);

    /// <summary>Updates the kept estimates in place, and returns those to plan with.</summary>
    private LoadEstimate[] Learn(Prediction predicted, LoadEstimate[] kept, Surprise?[] temp, Surprise?[] co2)
    {
        var heatKw = LoadResidual.HeatKw(building, topology, predicted.Past.Controls, Sizes(temp));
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
    private sealed record Prediction(PastStep Past, ZoneConditions[] Corrected, BuildingState End);
}
