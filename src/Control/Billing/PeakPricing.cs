using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Billing;

/// <summary>A demand charge of the slot's month, and the steps of the horizon that count towards it.</summary>
internal sealed record WatchedPeak(double PricePerKw, double SoFarKw, bool[] Counts);

/// <summary>An event's cap, and the steps of the horizon that it holds in.</summary>
internal sealed record WatchedCap(string Event, double MaxKw, bool[] Counts);

/// <summary>What a finished plan's power is held against, for its reader.</summary>
internal sealed record MeterWatch(IReadOnlyList<WatchedPeak> Peaks, IReadOnlyList<WatchedCap> Caps)
{
    /// <summary>A cap that is passed by less than this share is within what a plan can tell.</summary>
    private const double ToleratedShare = 0.01;

    public PlannedPeak[] PeaksOf(IReadOnlyList<PlanStep> steps) =>
    [
        .. from peak in Peaks
           let highest = Highest(steps, peak.Counts)
           where highest is not null
           select new PlannedPeak(peak.PricePerKw, peak.SoFarKw, highest.MeterKw ?? 0, highest.Time),
    ];

    /// <summary>For each demand charge, the highest step that counts towards it.</summary>
    public double[] ForeseenKw(IReadOnlyList<PlanStep> steps) =>
        [.. Peaks.Select(peak => Highest(steps, peak.Counts)?.MeterKw ?? 0)];

    public IEnumerable<PlanWarning> Warnings(IReadOnlyList<PlanStep> steps) =>
        from cap in Caps
        let highestKw = Highest(steps, cap.Counts)?.MeterKw
        where highestKw > (1 + ToleratedShare) * cap.MaxKw
        select new PlanWarning(
            WarningCodes.EventCapMissed, null,
            $"The cap of event {Spelling.Quote(cap.Event)}, {cap.MaxKw:0.#} kW, cannot be held within the bands: the meter is "
            + $"expected to pass it by {highestKw - cap.MaxKw:0.#} kW. Widen the bands, or shed another load.");

    private static PlanStep? Highest(IReadOnlyList<PlanStep> steps, bool[] counts) =>
        steps.Where((_, step) => counts[step]).MaxBy(step => step.MeterKw);
}

/// <summary>Turns demand charges and events into what a plan pays for its peaks.</summary>
internal sealed class PeakPricing
{
    /// <summary>A kilowatt over an event's cap costs as much as this many kilowatt-hours, on top of all demand charges.</summary>
    private const double CapHours = 100;

    /// <summary>Until it has been seen to pass a plan by more, the meter may do so by this many of its model's errors.</summary>
    private const double OvershootErrors = 3;

    /// <summary>As shares of the peak: the overshoot to allow for without a model, and the most that is believed.</summary>
    private const double UsualOvershootShare = 0.06;
    private const double MostOvershootShare = 0.12;

    /// <summary>The chance that an hour within an overshoot of the month's peak raises it for good.</summary>
    private const double RiskPerHour = 0.03;

    /// <summary>The chance that a new peak will stand, at the least.</summary>
    private const double LeastStandingShare = 0.5;

    // How far below the peak each part of a charge begins, in overshoots.
    private const double RiskOvershoots = 1.5;
    private const double LikelyOvershoots = 0.5;

    /// <summary>How long a surprise in the other load is expected to last.</summary>
    private const double SurpriseHours = 3;

    /// <summary>Rooms take this long to come back from an event.</summary>
    private static readonly Duration Recovery = Duration.FromHours(3);

    private readonly BuildingData data;
    private readonly Instant slot;
    private readonly StepConditions[] steps;
    private readonly MonthPeaks peaks;
    private readonly bool knowsOtherLoad;

    /// <param name="steps">
    /// The horizon and the outlook. Their other load is corrected in place, by what the meters last showed.
    /// </param>
    /// <param name="modelledKw">The HVAC's electricity in the step before, by the model.</param>
    /// <param name="foreseenKw">What <see cref="MeterWatch.ForeseenKw"/> gave for the plan before.</param>
    public PeakPricing(
        BuildingData data, Instant slot, StepConditions[] steps, MonthPeaks peaks, double modelledKw, double[] foreseenKw)
    {
        (this.data, this.slot, this.steps, this.peaks) = (data, slot, steps, peaks);
        var (before, last) = (new TickRange(slot - Config.Step, Config.Step), new Forecaster(data).OtherKw(slot - Config.Step));
        var (buildingKw, hvacKw) =
            (data.Meters[0, MeterTable.BuildingKw].Mean(before), data.Meters[0, MeterTable.HvacKw].Mean(before));
        var isForecast = last is not null || steps[0].Site.OtherKw != 0;
        knowsOtherLoad = isForecast || buildingKw >= 0;

        // With no forecast of it yet, the other load is taken to stay what the building's meter last showed beyond our own.
        var surpriseKw = isForecast ? buildingKw - hvacKw - last ?? 0 : Math.Max(0, buildingKw - (hvacKw ?? modelledKw) ?? 0);
        for (var step = 0; step < steps.Length && double.IsFinite(surpriseKw); step++)
        {
            var leftKw = surpriseKw * (isForecast ? Math.Exp(-(step + 1) * Config.Model.StepHours / SurpriseHours) : 1);
            steps[step] = steps[step] with { Site = steps[step].Site with { OtherKw = steps[step].Site.OtherKw + leftKw } };
        }

        // A model from the drawings can foresee a peak that never comes, and cooling ahead of it would set a real one.
        AddDemandCharges(data.Learned?.Power is null ? [] : foreseenKw);
        foreach (var one in data.Events)
            AddEvent(one);
    }

    public List<PeakCharge> Charges { get; } = [];

    public MeterWatch Watch => new(Watched, Caps);

    private List<WatchedPeak> Watched { get; } = [];

    private List<WatchedCap> Caps { get; } = [];

    private BuildingConfig Config => data.Config;

    private Tariff Tariff => MonthPeaks.TariffOf(Config);

    /// <summary>
    /// A new peak costs its price by the chance that it will stand, which is the share of the month that has passed. Were all
    /// below the old one free, plans would ride it, and each overshoot would raise the next plan's aim. So every hour near it
    /// pays for that risk. Where a higher peak is foreseen, the risk lies near that one, and the hours below it are free to cool
    /// ahead. The steps of a new billing month start from no peak.
    /// </summary>
    private void AddDemandCharges(double[] foreseenKw)
    {
        var standingShare = Math.Max(LeastStandingShare, peaks.ElapsedShare(Config));
        foreach (var (index, charge) in Tariff.DemandCharges.Where(charge => charge.PricePerKw > 0).Index())
        {
            var counted = Where(start => new[] { start, start + Config.Step - BillTally.DemandInterval }
                .Any(time => Tariff.Charges(charge, Calendar.WallClock(Config, Instant.Max(start, time)))));
            var inMonth = Where(start => MonthPeaks.MonthOf(Config, start) == peaks.Month);
            var (soFarKw, counts) =
                (peaks.PeakKw(Config, charge, knowsOtherLoad), counted.Zip(inMonth, (a, b) => a && b).ToArray());
            Watched.Add(new(charge.PricePerKw, soFarKw, counts));
            var expectedKw = Math.Max(soFarKw, foreseenKw.ElementAtOrDefault(index));
            Add(RiskPerHour * charge.PricePerKw, expectedKw, RiskOvershoots, counts, isHourly: true);
            Add(standingShare * charge.PricePerKw, soFarKw, LikelyOvershoots, counts);
            Add(LeastStandingShare * charge.PricePerKw, 0, overshoots: 0, [.. counted.Zip(inMonth, (a, b) => a && !b)]);
        }
    }

    private void AddEvent(DemandResponseEvent one)
    {
        var pricePerKw = CapHours * steps.Average(step => Math.Abs(step.Site.PricePerKwh))
            + Tariff.DemandCharges.Sum(charge => charge.PricePerKw);
        if (one.MaxKw is { } maxKw)
        {
            Caps.Add(new(one.Id, maxKw, Where(start => start < one.To && start + Config.Step > one.From)));
            Add(pricePerKw, maxKw, overshoots: 1, Caps[^1].Counts, isCap: true);
        }

        if (peaks.PeakKw(Config, null, knowsOtherLoad) is > 0 and var peakKw)
        {
            var recovering = Where(start => start >= one.To && start < one.To + Recovery);
            Add(pricePerKw / 10, Math.Max(peakKw, one.MaxKw ?? 0), overshoots: 1, recovering);
        }
    }

    /// <param name="overshoots">How far below the limit the price begins.</param>
    private void Add(
        double pricePerKw, double limitKw, double overshoots, bool[] counts, bool isHourly = false, bool isCap = false)
    {
        var marginKw = overshoots * OvershootKw(limitKw);
        if (pricePerKw <= 0 || !counts.Contains(true) || (isHourly && marginKw <= 0))
            return;

        var freeKw =
            steps.Select((conditions, step) => counts[step] ? limitKw - marginKw - conditions.Site.OtherKw : (double?)null);
        Charges.Add(new(pricePerKw, [.. freeKw]) { IsHourly = isHourly, IsCap = isCap });
    }

    /// <summary>How far the meter can pass a plan. Peaks that come from plans alone have no such error.</summary>
    private double OvershootKw(double limitKw)
    {
        var expectedKw = OvershootErrors * data.Learned?.Power?.ErrorKw
            ?? (peaks.MeteredKw.Length > 0 && knowsOtherLoad ? UsualOvershootShare * limitKw : 0);
        return Math.Min(Math.Max(expectedKw, knowsOtherLoad ? peaks.OvershootKw : 0), MostOvershootShare * limitKw);
    }

    private bool[] Where(Func<Instant, bool> holdsFrom) => [.. steps.Select((_, step) => holdsFrom(slot + Config.Step * step))];
}
