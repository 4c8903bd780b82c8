using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>
/// Fits the heat balances in two stages. The first frees every value, so that each deviation allows for all that is unknown.
/// The second holds capacities and resistances as they will be written, and finds the gains that go with them.
/// </summary>
internal sealed class HeatFitter
{
    private const double LeastNoiseK = 0.02;

    /// <summary>A gain is told when the data leave no more than this share of its prior deviation.</summary>
    private const double MostDeviationLeft = 0.25;

    // The user's rows are corrected only when they are surely off, and by enough to matter.
    private const double SureDeviations = 4;
    private const double MaterialShare = 0.05;

    private readonly Building building;
    private readonly History history;
    private readonly int[][] wallsOfZone;
    private readonly Experiment?[] experiments;
    private readonly Estimate[]?[] free;

    public HeatFitter(Building building, History history, CancellationToken cancellation)
    {
        (this.building, this.history) = (building, history);
        var sides = building.Walls.SelectMany((wall, index) => new[] { (wall.ZoneA, index), (wall.ZoneB, index) })
            .ToLookup(side => side.Item1, side => side.index);
        wallsOfZone = [.. building.Zones.Select((_, zone) => sides[zone].ToArray())];
        experiments = ForEachZone(
            zone => Experiment.Of(new HeatBalance(building, history, zone, Neighbours(zone))), cancellation);
        free = ForEachZone(zone => experiments[zone]?.Identify(GivenPriors(zone), LeastNoiseK), cancellation);

        Walls = [.. building.Walls.Select(FitWall)];
        Zones = ForEachZone(FitZone, cancellation);
    }

    public IReadOnlyList<HeatFit> Zones { get; }

    /// <summary>Each wall's resistance.</summary>
    public IReadOnlyList<FittedValue> Walls { get; }

    public Wall FittedWall(int index) =>
        building.Walls[index] with { ResistanceKPerKw = Walls[index].Fitted ?? building.Walls[index].ResistanceKPerKw };

    private T[] ForEachZone<T>(Func<int, T> work, CancellationToken cancellation) =>
        [.. Enumerable.Range(0, building.Zones.Count).AsParallel().AsOrdered().WithCancellation(cancellation).Select(work)];

    private int[] Neighbours(int zone) =>
    [
        .. wallsOfZone[zone].Select(index => building.Walls[index]).Select(wall => wall.ZoneA == zone ? wall.ZoneB : wall.ZoneA),
    ];

    private Estimate[] GivenPriors(int zone) =>
        HeatBalance.Priors(building.Zones[zone], wallsOfZone[zone].Select(wall => building.Walls[wall]));

    /// <summary>The zones on both sides have each measured it.</summary>
    private FittedValue FitWall(Wall wall, int index)
    {
        Estimate? From(int zone) => free[zone]?[HeatBalance.FirstWall + Array.IndexOf(wallsOfZone[zone], index)];

        var (one, other) = (From(wall.ZoneA), From(wall.ZoneB));
        var both = one is null || other is null ? one ?? other : Estimate.Combine(one.Value, other.Value);
        return FittedValue.OfLogarithm(wall.ResistanceKPerKw, both);
    }

    private HeatFit FitZone(int index)
    {
        var zone = building.Zones[index];
        var fit = new HeatFit(
            FittedValue.OfLogarithm(zone.HeatCapacityKjPerK, free[index]?[HeatBalance.Capacity]),
            FittedValue.OfLogarithm(zone.EnvelopeResistanceKPerKw, free[index]?[HeatBalance.Envelope]),
            new(zone.OccupiedGainKw), new(zone.UnoccupiedGainKw), RowGains: null, TempErrorK: null);
        if (experiments[index] is not { } experiment)
            return fit;

        var priors = HeldPriors(index, fit);
        var gains = experiment.Fit(priors, LeastNoiseK);
        FittedValue Gain(int place, double? given) =>
            gains[place].Deviation <= MostDeviationLeft * priors[place].Deviation
                ? FittedValue.Of(given, gains[place])
                : new(given);

        fit = fit with
        {
            OccupiedGainKw = Gain(HeatBalance.OccupiedGain, zone.OccupiedGainKw),
            UnoccupiedGainKw = Gain(HeatBalance.UnoccupiedGain, zone.UnoccupiedGainKw),
            RowGains = Correction(index, gains[HeatBalance.RowGainFactor], gains[HeatBalance.RowGainOffset]),
        };
        return fit with { TempErrorK = experiment.Test(HeldPriors(index, fit), GivenPriors(index)) };
    }

    /// <summary>A zone as it will be written, with only its gains free to move.</summary>
    private Estimate[] HeldPriors(int index, HeatFit fit)
    {
        var priors = HeatBalance.Priors(
            fit.ApplyTo(building.Zones[index]),
            wallsOfZone[index].Select(FittedWall));
        if (fit.RowGains is { } correction)
        {
            priors[HeatBalance.RowGainFactor] = new(correction.Factor, 0);
            priors[HeatBalance.RowGainOffset] = new(correction.OffsetKw, 0);
        }

        return [.. priors.Select((prior, place) => HeatBalance.IsGain(place) ? prior : prior with { Deviation = 0 })];
    }

    private GainCorrection? Correction(int zone, Estimate factor, Estimate offsetKw)
    {
        var correction = new GainCorrection(Math.Round(factor.Value, 3), Math.Round(offsetKw.Value, 3));
        var rowsKw = Array.FindAll(history.Zones[zone].GainKw, double.IsFinite);
        var sure = Math.Abs(factor.Value - 1) > SureDeviations * factor.Deviation
            || Math.Abs(offsetKw.Value) > SureDeviations * offsetKw.Deviation;
        return sure && rowsKw.Sum(kw => Math.Abs(correction.Apply(kw) - kw)) > MaterialShare * rowsKw.Sum(Math.Abs)
            ? correction
            : null;
    }
}
