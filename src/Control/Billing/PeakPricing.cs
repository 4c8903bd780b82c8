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
    private const double CapHours = 300;

    /// <summary>Without a learned error, the meter is taken to be predictable to this share of its peak.</summary>
    private const double UsualErrorShare = 0.03;

    /// <summary>
    /// The meter passes a plan by its error, and each overshoot would raise the month's peak and so the next plan's aim. So plans
    /// aim this many errors below it, and more in far steps, whose weather is less sure.
    /// </summary>
    private const double NearErrors = 2;
    private const double FarErrors = 4;
    private const double DoubtHours = 4;

    /// <summary>How long a surprise in the other load is expected to last.</summary>
    private const double SurpriseHours = 3;

    /// <summary>Rooms take this long to come back from an event.</summary>
    private static readonly Duration Recovery = Duration.FromHours(3);

    private readonly BuildingData data;
    private readonly Instant slot;
    private readonly StepConditions[] steps;
    private readonly MonthPeaks peaks;
    private readonly bool knowsOtherLoad;

    /// <param name="steps">The horizon and the outlook. Their other load is corrected in place, by what the meters last showed.</param>
    public PeakPricing(BuildingData data, Instant slot, StepConditions[] steps, MonthPeaks peaks)
    {
        (this.data, this.slot, this.steps, this.peaks) = (data, slot, steps, peaks);
        var (before, last) = (new TickRange(slot - Config.Step, Config.Step), new Forecaster(data).OtherKw(slot - Config.Step));
        knowsOtherLoad = last is not null || steps[0].Site.OtherKw != 0;
        var surpriseKw = data.Meters[0, MeterTable.BuildingKw].Mean(before) - data.Meters[0, MeterTable.HvacKw].Mean(before) - last ?? 0;
        for (var step = 0; step < steps.Length && double.IsFinite(surpriseKw); step++)
        {
            var leftKw = surpriseKw * Math.Exp(-(step + 1) * Config.Model.StepHours / SurpriseHours);
            steps[step] = steps[step] with { Site = steps[step].Site with { OtherKw = steps[step].Site.OtherKw + leftKw } };
        }

        AddDemandCharges();
        foreach (var one in data.Events)
            AddEvent(one);
    }

    public List<PeakCharge> Charges { get; } = [];

    public MeterWatch Watch => new(Watched, Caps);

    private List<WatchedPeak> Watched { get; } = [];

    private List<WatchedCap> Caps { get; } = [];

    private BuildingConfig Config => data.Config;

    private Tariff Tariff => MonthPeaks.TariffOf(Config);

    /// <summary>The steps of a new billing month start from no peak.</summary>
    private void AddDemandCharges()
    {
        foreach (var charge in Tariff.DemandCharges.Where(charge => charge.PricePerKw > 0))
        {
            var counted = Where(start => new[] { start, start + Config.Step - BillTally.DemandInterval }
                .Any(time => Tariff.Charges(charge, Calendar.WallClock(Config, Instant.Max(start, time)))));
            var inMonth = Where(start => MonthPeaks.MonthOf(Config, start) == peaks.Month);
            var (soFarKw, counts) = (peaks.PeakKw(Config, charge, knowsOtherLoad), counted.Zip(inMonth, (a, b) => a && b).ToArray());
            Watched.Add(new(charge.PricePerKw, soFarKw, counts));
            Add(charge.PricePerKw, soFarKw, counts);
            Add(charge.PricePerKw, 0, [.. counted.Zip(inMonth, (a, b) => a && !b)]);
        }
    }

    private void AddEvent(DemandResponseEvent one)
    {
        var pricePerKw = CapHours * steps.Average(step => Math.Abs(step.Site.PricePerKwh)) + Tariff.DemandCharges.Sum(charge => charge.PricePerKw);
        if (one.MaxKw is { } maxKw)
        {
            Caps.Add(new(one.Id, maxKw, Where(start => start < one.To && start + Config.Step > one.From)));
            Add(pricePerKw, maxKw, Caps[^1].Counts);
        }

        if (peaks.PeakKw(Config, null, knowsOtherLoad) is > 0 and var peakKw)
            Add(pricePerKw / 10, Math.Max(peakKw, one.MaxKw ?? 0), Where(start => start >= one.To && start < one.To + Recovery));
    }

    private void Add(double pricePerKw, double limitKw, bool[] counts)
    {
        if (pricePerKw <= 0 || !counts.Contains(true))
            return;

        var errorKw = data.Learned?.Power?.ErrorKw ?? (peaks.MeteredKw.Length > 0 && knowsOtherLoad ? UsualErrorShare * limitKw : 0);
        double MarginKw(int step) => errorKw * double.Lerp(FarErrors, NearErrors, Math.Exp(-step * Config.Model.StepHours / DoubtHours));

        Charges.Add(new(pricePerKw, [.. steps.Select((conditions, step) => counts[step] ? limitKw - conditions.Site.OtherKw - MarginKw(step) : (double?)null)]));
    }

    private bool[] Where(Func<Instant, bool> holdsFrom) => [.. steps.Select((_, step) => holdsFrom(slot + Config.Step * step))];
}
