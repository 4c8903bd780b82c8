using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Billing;

/// <summary>
/// The peaks of a billing month so far. It is carried from slot to slot, so that none has to read the month's meters again.
/// </summary>
/// <param name="Month">Its first day.</param>
/// <param name="Until">The slot that it was brought up to.</param>
/// <param name="MeteredKw">By the building's meter: the steps that were the highest of some charge, or of all.</param>
/// <param name="PlannedKw">The same by our own plans, for a building without a meter.</param>
internal sealed record MonthPeaks(LocalDate Month, Instant Until, PeakReading[] MeteredKw, PeakReading[] PlannedKw)
{
    /// <summary>
    /// A reading this many times the peak so far and the hours beside it is a meter's fault, and would free the whole month.
    /// </summary>
    private const double SpikeFactor = 4;

    /// <summary>A meter's rows may come this late.</summary>
    private static readonly Duration Lateness = Duration.FromHours(3);

    private static readonly Duration OvershootHalfLife = Duration.FromDays(14);

    /// <summary>Where the meters have to be read from.</summary>
    public static Instant UnreadFrom(BuildingConfig config, Instant slot, MonthPeaks? before) =>
        Continued(config, slot, before) is { } peaks
            ? Instant.Max(Start(config, peaks.Month), Instant.Min(peaks.Until, peaks.MeteredUntil ?? peaks.Until) - Lateness)
            : Start(config, MonthOf(config, slot));

    /// <summary>The newest row of the building's meter that has been read.</summary>
    public Instant? MeteredUntil { get; init; }

    /// <summary>The most that the meter has lately passed a plan by. It fades, and outlasts the month.</summary>
    public double OvershootKw { get; init; }

    public static LocalDate MonthOf(BuildingConfig config, Instant time) =>
        TariffOf(config).BillingMonthOf(Calendar.WallClock(config, time).Date);

    public static Tariff TariffOf(BuildingConfig config) => config.Tariff ?? new Tariff("", 0, []);

    /// <summary>Brings the peaks up to a slot.</summary>
    public static MonthPeaks At(BuildingData data, Instant slot, MonthPeaks? before, LastPlan? plan)
    {
        var (config, meter) = (data.Config, data.Meters[0, MeterTable.BuildingKw]);
        var (from, kept) = (UnreadFrom(config, slot, before), Continued(config, slot, before));
        var newest = meter.IndexAt(slot.ToUnixTimeTicks() - 1) is >= 0 and var index ? meter.TimeAt(index) : (Instant?)null;
        List<PeakReading> metered = [.. kept?.MeteredKw ?? []], planned = [.. kept?.PlannedKw ?? []];
        double? KwAt(Instant time) =>
            time <= newest && meter.Mean(new TickRange(time, BillTally.DemandInterval)) is { } kw && double.IsFinite(kw)
                ? kw
                : null;

        var (hour, knownKw) = (Duration.FromHours(1), metered.Max(reading => (double?)reading.Kw));
        for (var time = Slots.Of(from, BillTally.DemandInterval); time <= newest; time += BillTally.DemandInterval)
        {
            if (KwAt(time) is { } kw && !(kw > SpikeFactor * new[] { knownKw, KwAt(time - hour), KwAt(time + hour) }.Max()))
            {
                metered.Add(new(time, kw));
                knownKw = Math.Max(knownKw ?? 0, kw);
            }
        }

        var month = MonthOf(config, slot);
        planned.AddRange(
            from step in (plan?.MeterKw ?? []).Index()
            let time = plan!.Slot + config.Step * step.Index
            where time < slot && time >= Start(config, month)
            select new PeakReading(time, step.Item));

        var overshootsKw = from reading in metered
                           where plan is { Live: true, MeterKw.Length: > 0 } && Slots.Of(reading.Time, config.Step) == plan.Slot
                           select reading.Kw - plan!.MeterKw[0];
        var fadedKw = before?.Until <= slot ? before.OvershootKw * Math.Pow(0.5, (slot - before.Until) / OvershootHalfLife) : 0;
        return new(month, slot, Highest(config, metered), Highest(config, planned))
        {
            MeteredUntil = newest >= Start(config, month) ? newest : kept?.MeteredUntil,
            OvershootKw = overshootsKw.Append(fadedKw).Max(),
        };
    }

    /// <summary>How much of the month has passed, from 0 to 1.</summary>
    public double ElapsedShare(BuildingConfig config) =>
        Math.Min(1, (Until - Start(config, Month)) / (Start(config, Month.PlusMonths(1)) - Start(config, Month)));

    /// <summary>The peak of a charge; with none, that of any time. Plans stand in for a meter that has stopped.</summary>
    /// <param name="byMeter">Whether plans count the building's other load, and so can be held against its meter.</param>
    public double PeakKw(BuildingConfig config, DemandCharge? charge, bool byMeter) =>
        Highest(
            config,
            byMeter && MeteredKw.Length > 0
                ? MeteredKw.Concat(PlannedKw.Where(planned => planned.Time > MeteredUntil && Until - MeteredUntil > Lateness))
                : PlannedKw,
            charge)?.Kw ?? 0;

    private static MonthPeaks? Continued(BuildingConfig config, Instant slot, MonthPeaks? before) =>
        before?.Month == MonthOf(config, slot) && before.Until <= slot ? before : null;

    private static Instant Start(BuildingConfig config, LocalDate month) => config.TimeZone.AtStartOfDay(month).ToInstant();

    private static PeakReading[] Highest(BuildingConfig config, List<PeakReading> readings) =>
        [.. TariffOf(config).DemandCharges.Append(null).Select(charge => Highest(config, readings, charge))
            .OfType<PeakReading>().Distinct()];

    private static PeakReading? Highest(
        BuildingConfig config, IEnumerable<PeakReading> readings, DemandCharge? charge) => readings
        .Where(reading => charge is null || TariffOf(config).Charges(charge, Calendar.WallClock(config, reading.Time)))
        .MaxBy(reading => reading.Kw);
}

internal sealed record PeakReading(Instant Time, double Kw);
