using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Calibration;

/// <summary>
/// Fits the heat balances in two stages. The first frees every value, so that each deviation allows for all that is unknown, and
/// chooses between a plain and a detailed model. The second holds what will be written, and finds the rest that goes with it.
/// </summary>
internal sealed class HeatFitter
{
    private const double LeastNoiseK = 0.02;

    /// <summary>A gain is told when the data leave no more than this share of its prior deviation.</summary>
    private const double MostDeviationLeft = 0.25;

    // The user's rows are corrected only when they are surely off, and by enough to matter.
    private const double SureDeviations = 4;
    private const double MaterialShare = 0.05;

    /// <summary>
    /// The detailed model is taken where it cuts the error on unseen days to this share, and by a sensor's resolution.
    /// </summary>
    private const double DetailedErrorShare = 0.9;

    /// <summary>
    /// A capacity further than this factor from the given one comes from wrong flows or units, not from the room.
    /// </summary>
    private const double MostCapacityFactor = 10;

    private readonly Building building;
    private readonly History history;
    private readonly int[][] wallsOfZone;
    private readonly Experiment?[] experiments;
    private readonly (Estimate[]? Found, bool IsDetailed, bool IsImplausible)[] free;

    /// <param name="earlier">For each zone, what was learned before. The search starts there.</param>
    public HeatFitter(Building building, History history, IReadOnlyList<LearnedZone?> earlier, CancellationToken cancellation)
    {
        (this.building, this.history) = (building, history);
        var sides = building.Walls.SelectMany((wall, index) => new[] { (wall.ZoneA, index), (wall.ZoneB, index) })
            .ToLookup(side => side.Item1, side => side.index);
        wallsOfZone = [.. building.Zones.Select((_, zone) => sides[zone].ToArray())];
        experiments = ForEachZone(
            zone => Experiment.Of(new HeatBalance(building, history, zone, Neighbours(zone)), history), cancellation);
        free = Choose(
            ForEachZone(
                zone => experiments[zone] is { } experiment ? FitFreely(zone, experiment, earlier[zone]) : null, cancellation),
            cancellation);

        Walls = [.. building.Walls.Select(FitWall)];
        Zones = ForEachZone(zone => free[zone].IsDetailed ? FitDetailedZone(zone) : FitZone(zone), cancellation);
    }

    public IReadOnlyList<HeatFit> Zones { get; }

    /// <summary>Each wall's resistance.</summary>
    public IReadOnlyList<FittedValue> Walls { get; }

    public Wall FittedWall(int index) =>
        building.Walls[index] with { ResistanceKPerKw = Walls[index].Fitted ?? building.Walls[index].ResistanceKPerKw };

    /// <summary>Whether building.json can hold a wall's fitted value: neither of its zones is detailed.</summary>
    public bool IsPlainWall(int index) =>
        !free[building.Walls[index].ZoneA].IsDetailed && !free[building.Walls[index].ZoneB].IsDetailed;

    /// <summary>Tests any model of a zone on the days that the fit was tested on.</summary>
    /// <param name="walls">All of the building's.</param>
    public TestErrors? Test(int zone, LearnedZone model, IReadOnlyList<Wall> walls) => experiments[zone]?.Test(
        HeatBalance.ParametersOf(model, wallsOfZone[zone].Select(wall => walls[wall])), Estimate.ValuesOf(GivenPriors(zone)));

    private T[] ForEachZone<T>(Func<int, T> work, CancellationToken cancellation) =>
        [.. Enumerable.Range(0, building.Zones.Count).AsParallel().AsOrdered().WithCancellation(cancellation).Select(work)];

    private int[] Neighbours(int zone) =>
    [
        .. wallsOfZone[zone].Select(index => building.Walls[index]).Select(wall => wall.ZoneA == zone ? wall.ZoneB : wall.ZoneA),
    ];

    private IEnumerable<Wall> GivenWalls(int zone) => wallsOfZone[zone].Select(wall => building.Walls[wall]);

    private Estimate[] GivenPriors(int zone, bool isDetailed = false) =>
        HeatBalance.Priors(building.Zones[zone], GivenWalls(zone), isDetailed);

    /// <summary>
    /// Both fits of a zone with every value free, and their errors on unseen days. One that is not plausible is null.
    /// </summary>
    private Candidates FitFreely(int zone, Experiment experiment, LearnedZone? earlier)
    {
        var priors = GivenPriors(zone);
        Estimate[]? IfPlausible(Estimate[] fit) =>
            Math.Abs(fit[HeatBalance.Capacity].Value - priors[HeatBalance.Capacity].Value) < Math.Log(MostCapacityFactor)
                ? fit
                : null;
        double ErrorK(Estimate[]? fit) => fit is null ? double.MaxValue : experiment.Error(Estimate.ValuesOf(fit));

        // A building that has shown its mass keeps it, so a refit need not try the plain model again.
        var start =
            earlier is { FastMass: not null, SlowMass: not null } ? HeatBalance.ParametersOf(earlier, GivenWalls(zone)) : null;
        var detailed = IfPlausible(Long(experiment).Fit(GivenPriors(zone, isDetailed: true), LeastNoiseK, start));
        var plain = start is null || detailed is null ? experiment.Fit(priors, LeastNoiseK) : null;
        var plausible = plain is null ? null : IfPlausible(plain);
        return new(detailed, ErrorK(detailed), Math.Min(ErrorK(priors), ErrorK(plausible)), ErrorK(priors), () =>
            plain is null || !experiment.Identifies(plain, priors, LeastNoiseK)
                ? default
                : (plausible, false, plausible is null));
    }

    /// <summary>
    /// The zones are of one construction, so they choose together. On its own, a plain zone can also look as good by leaning on a
    /// neighbour through a wall that is not there.
    /// </summary>
    private (Estimate[]? Found, bool IsDetailed, bool IsImplausible)[] Choose(Candidates?[] fits, CancellationToken cancellation)
    {
        var rivals = fits.Where(fit => fit?.Detailed is not null).ToArray();
        var isDetailed = rivals.Sum(fit => fit!.DetailedK + LeastNoiseK) < DetailedErrorShare * rivals.Sum(fit => fit!.PlainK);
        return ForEachZone(
            zone => fits[zone] is not { } fit ? default
                : isDetailed && fit.DetailedK < fit.GivenK + LeastNoiseK ? (fit.Detailed, true, false)
                : fit.Plain(),
            cancellation);
    }

    /// <summary>Slow masses show only in long runs.</summary>
    private static Experiment Long(Experiment experiment) =>
        experiment with { Fitted = experiment.Balance.RunsOf(experiment.Days.Fitted, 12) };

    /// <summary>Fits it again, with its walls as both sides have settled them.</summary>
    private HeatFit FitDetailedZone(int index)
    {
        var (zone, experiment) = (building.Zones[index], experiments[index]!);
        var priors = HeatBalance.Priors(zone, wallsOfZone[index].Select(FittedWall), isDetailed: true)
            .Select((prior, place) => place < HeatBalance.FirstWall ? prior : prior with { Deviation = 0 });
        var found = Long(experiment).Fit([.. priors], LeastNoiseK, Estimate.ValuesOf(free[index].Found!));
        var learned = ((HeatBalance)experiment.Balance).ZoneOf(zone.Id, Estimate.ValuesOf(found));
        return new HeatFit(
            FittedValue.Of(zone.HeatCapacityKjPerK, found[HeatBalance.Capacity].Exp()),
            FittedValue.Of(zone.EnvelopeResistanceKPerKw, found[HeatBalance.Envelope].Exp()),
            FittedValue.Of(zone.OccupiedGainKw, found[HeatBalance.OccupiedGain]),
            FittedValue.Of(zone.UnoccupiedGainKw, found[HeatBalance.UnoccupiedGain]),
            RowGains: null,
            experiment.Test(
                HeatBalance.ParametersOf(learned, wallsOfZone[index].Select(FittedWall)), Estimate.ValuesOf(GivenPriors(index))))
        {
            Detailed = learned,
        };
    }

    /// <summary>The zones on both sides have each measured it.</summary>
    private FittedValue FitWall(Wall wall, int index)
    {
        Estimate? From(int zone) => free[zone].Found?[HeatBalance.FirstWall + Array.IndexOf(wallsOfZone[zone], index)];

        var (one, other) = (From(wall.ZoneA), From(wall.ZoneB));
        var both = one is null || other is null ? one ?? other : Estimate.Combine(one.Value, other.Value);
        return FittedValue.OfLogarithm(wall.ResistanceKPerKw, both);
    }

    private HeatFit FitZone(int index)
    {
        var zone = building.Zones[index];
        var fit = new HeatFit(
            FittedValue.OfLogarithm(zone.HeatCapacityKjPerK, free[index].Found?[HeatBalance.Capacity]),
            FittedValue.OfLogarithm(zone.EnvelopeResistanceKPerKw, free[index].Found?[HeatBalance.Envelope]),
            new(zone.OccupiedGainKw), new(zone.UnoccupiedGainKw), RowGains: null, TempErrorK: null)
        {
            IsImplausible = free[index].IsImplausible,
        };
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
        return fit with
        {
            TempErrorK = experiment.Test(Estimate.ValuesOf(HeldPriors(index, fit)), Estimate.ValuesOf(GivenPriors(index))),
        };
    }

    /// <summary>A zone as it will be written, with only its gains free to move.</summary>
    private Estimate[] HeldPriors(int index, HeatFit fit)
    {
        var priors = HeatBalance.Priors(
            fit.ApplyTo(building.Zones[index]),
            wallsOfZone[index].Select(FittedWall), isDetailed: false);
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

    /// <param name="PlainK">The better of the plain fit and the given values.</param>
    /// <param name="Plain">The plain fit, where the data tell it.</param>
    private sealed record Candidates(
        Estimate[]? Detailed, double DetailedK, double PlainK, double GivenK, Func<(Estimate[]?, bool, bool)> Plain);
}
