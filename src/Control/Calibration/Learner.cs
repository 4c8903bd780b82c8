using HvacCloud.Control.Data;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Calibration;

/// <summary>One fit of a building to its trends, pulled toward what building.json gives.</summary>
internal sealed class Learner
{
    private readonly Building given;
    private readonly LearnedModel? earlier;
    private readonly PowerFitter power;
    private readonly CancellationToken cancellation;

    /// <exception cref="Formats.InputException">There are no measurements.</exception>
    public Learner(BuildingData data, Duration period, List<PlanWarning> warnings, CancellationToken cancellation)
    {
        (given, earlier, this.cancellation) = (data.Given, data.Learned, cancellation);
        Reader = new HistoryReader(data.With(null), period, warnings);
        History = Reader.Read();
        Heat = new HeatFitter(given, History, earlier?.ZonesOf(given) ?? new LearnedZone?[given.Zones.Count], cancellation);
        power = new PowerFitter(given, History);
    }

    /// <summary>A daily refit reads this far back: four of each weekday, and little enough of another season.</summary>
    public static Duration RefitPeriod { get; } = Duration.FromDays(28);

    public HistoryReader Reader { get; }

    public History History { get; }

    public HeatFitter Heat { get; }

    /// <summary>Whether a new local day has begun since a model was last tested.</summary>
    public static bool IsDue(BuildingConfig config, Instant? checkedAt, Instant now) =>
        checkedAt is not { } last || last.InZone(config.TimeZone).Date < now.InZone(config.TimeZone).Date;

    /// <summary>
    /// Fits the newest days, and keeps whichever predicts the days better that neither has seen: the fit or the data's model. The
    /// zones are judged together, since they share walls, and the equipment apart.
    /// </summary>
    /// <returns>The model with its newest errors; null while there are no measurements.</returns>
    public static LearnedModel? Refit(BuildingData data, CancellationToken cancellation)
    {
        if (data.Measurements.First is null)
            return data.Learned;

        var learner = new Learner(data, RefitPeriod, [], cancellation);
        var fitted = learner.Model();
        return data.Learned is { } incumbent ? learner.Better(fitted, learner.Retested(incumbent)) : fitted;
    }

    public LearnedModel Model()
    {
        var occupancy = Co2Fitter.FitOccupancy(given, History, cancellation);
        LearnedZone[] zones =
        [
            .. given.Zones.Select((zone, i) => Heat.Zones[i].Learned(zone) with
            {
                Occupancy = occupancy[i],
                Note = Verdicts.OfHeat(zone, Heat.Zones[i], History.Zones[i], History).FirstOrDefault()?.Message,
            }),
        ];
        var walls = given.Walls.Select((wall, i) =>
            new LearnedWall([zones[wall.ZoneA].Id, zones[wall.ZoneB].Id], Heat.FittedWall(i).ResistanceKPerKw));
        return new LearnedModel((earlier?.Version ?? 0) + 1, Reader.To, zones, [.. walls]) { Power = power.Fit() };
    }

    /// <summary>A zone that cannot be tested today keeps its last errors.</summary>
    private LearnedModel Retested(LearnedModel model)
    {
        var (walls, zones) = (model.ApplyTo(given).Walls, model.ZonesOf(given));
        LearnedZone Test(int i) => zones[i] is { TempErrorK: not null } zone
            ? zone with { TempErrorK = Heat.Test(i, zone, walls) ?? zone.TempErrorK }
            : zones[i] ?? LearnedZone.AsGiven(given.Zones[i]);

        return model with
        {
            CheckedAt = Reader.To,
            Zones = [.. Enumerable.Range(0, zones.Length).Select(Test)],
            Power = model.Power is { } known ? known with { ErrorKw = power.Test(known) ?? known.ErrorKw } : null,
        };
    }

    private LearnedModel Better(LearnedModel fitted, LearnedModel incumbent)
    {
        if (incumbent.Pinned)
            return incumbent;

        var pairs = fitted.Zones.Zip(incumbent.Zones).ToArray();
        var takesHeat = pairs.Sum(pair => pair.First.TempErrorK is { } errors
            ? Math.Pow(errors.Fitted, 2) - Math.Pow(pair.Second.TempErrorK?.Fitted ?? errors.Given, 2)
            : 0) < 0;
        var takesPower = fitted.Power is not null && !(incumbent.Power?.ErrorKw <= fitted.Power.ErrorKw);

        // A zone that could not be fitted keeps what was known of it, and says why.
        LearnedZone Choose((LearnedZone New, LearnedZone Old) zone) => takesHeat && zone.New.TempErrorK is not null
            ? zone.New with { Occupancy = zone.New.Occupancy ?? zone.Old.Occupancy }
            : zone.Old with { Note = zone.New.Note };

        return (takesHeat || takesPower ? fitted : incumbent) with
        {
            Zones = Array.ConvertAll(pairs, Choose),
            Walls = takesHeat ? fitted.Walls : incumbent.Walls,
            Power = takesPower ? fitted.Power : incumbent.Power,
        };
    }
}
