using System.Collections.Immutable;
using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Savings;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <param name="DueAt">Null for a building that has never been refitted.</param>
/// <param name="Tries">How often the refit has begun and not ended.</param>
internal sealed record RefitSchedule(Instant? DueAt = null, int Tries = 0)
{
    public bool IsDue(Instant now) => !(DueAt > now);
}

/// <summary>What a building has last sent, asked for and been given: all that its status needs, in one small record.</summary>
internal sealed record BuildingActivity
{
    // With these two, its faults fit an entity however its zones are named.
    private const int MostFaults = 20;
    public const int LongestZoneName = 200;

    /// <summary>The time of the newest zone reading.</summary>
    public Instant? LastMeasurement { get; init; }

    /// <summary>When a gateway last asked for setpoints.</summary>
    public Instant? LastPoll { get; init; }

    /// <summary>From here on, <see cref="LiveSlots"/> knows whether plans were followed.</summary>
    public Instant? FirstPoll { get; init; }

    public Instant? LastLiveSlot { get; init; }

    /// <summary>Whether meter rows have come since <see cref="Savings"/> was worked out.</summary>
    public bool HasNewMeters { get; init; }

    public SavingsSummary? Savings { get; init; }

    public RefitSchedule Refit { get; init; } = new();

    /// <summary>The time of the earliest forecast row.</summary>
    public Instant? FirstForecast { get; init; }

    /// <summary>For each column of the forecasts, by its name, the two newest times that have a value.</summary>
    public ImmutableSortedDictionary<string, Instant[]> ForecastEnds { get; init; } =
        ImmutableSortedDictionary<string, Instant[]>.Empty;

    public PlanSummary? LastPlan { get; init; }

    /// <summary>As of the last plan, with only the first few of its faults. Its carryover has them all.</summary>
    public PlanHealth? Plans { get; init; }

    /// <summary>A fingerprint of the zones and the AHUs of the newest good plan.</summary>
    public string? PlannedLayout { get; init; }

    /// <summary>The same of building.json, and when an edit made it so.</summary>
    public string? EditedLayout { get; init; }

    public Instant? EditedAt { get; init; }

    /// <summary>It rises with each post of forecasts, so that what was read of them can be kept until the next.</summary>
    public long ForecastVersion { get; init; }

    /// <summary>Of the gateways that have something wrong.</summary>
    public IReadOnlyList<GatewayReport>? Gateways { get; init; }

    /// <summary>Why the building gets no plans for now, or null where it gets them.</summary>
    public string? WhySkipped(BuildingSummary building) =>
        building.Mode == ControlMode.Off ? "its mode is off"
        : !building.FetchesWeather && !SiteTable.Schema.Columns.Any(column => ForecastEnds.ContainsKey(column.Name))
            ? "it has no site forecast yet"
        : LastMeasurement is null ? "it has no measurement yet"
        : null;

    public BuildingStatus StatusOf(BuildingSummary building, Instant now)
    {
        Instant? forecastUntil = ForecastEnds.GetValueOrDefault(SiteTable.OutdoorTempC.Name) is [.. var earlier, var newest]
            ? Series.EndOf(newest, earlier is [var before] ? before : null, ServiceSlots.Step)
            : null;
        var facts = new StatusFacts(building.CreatedAt, LastMeasurement, LastPoll, forecastUntil, Plans)
        {
            GatewayFaults = [.. (Gateways ?? []).Where(report => report.StandsAt(now)).SelectMany(report => report.Faults)],
            UnplannedSince = PlannedLayout is null || PlannedLayout == EditedLayout ? null : EditedAt,
        };
        return StatusCheck.Of(building.Control, ServiceSlots.Step, building.HorizonSteps, facts, now);
    }

    /// <summary>A row dated well ahead of the clock counts only while there is no other, or it would hide a silence.</summary>
    public BuildingActivity WithMeasurements(IEnumerable<Instant> times, Instant now) => this with
    {
        LastMeasurement = times.Select(time => (Instant?)time).Append(LastMeasurement)
            .MaxBy(time => (time <= now + ServiceSlots.Step, time)),
    };

    public BuildingActivity WithLayout(Building building, Instant now) =>
        Carryover.LayoutOf([.. building.Zones.Select(zone => zone.Id), .. building.Ahus.Select(ahu => ahu.Id)]) is var layout
        && layout != (EditedLayout ?? PlannedLayout)
            ? this with { EditedLayout = layout, EditedAt = now }
            : this;

    public BuildingActivity WithForecast(TableSchema table, IReadOnlyList<Row> rows)
    {
        var ends = ForecastEnds;
        foreach (var column in table.Columns)
        {
            var times = rows.Where(row => row[column] is not null).Select(row => row.Time)
                .Union(ends.GetValueOrDefault(column.Name, []));
            if (times.Order().TakeLast(2).ToArray() is { Length: > 0 } newest)
                ends = ends.SetItem(column.Name, newest);
        }

        var first = rows.Min(row => row.Time);
        return this with
        {
            ForecastEnds = ends,
            FirstForecast = Instant.Min(first, FirstForecast ?? first),
            ForecastVersion = ForecastVersion + 1,
        };
    }

    /// <param name="found">Null where the slot did not get as far as checking its sensors.</param>
    public BuildingActivity WithPlan(Plan plan, IReadOnlyList<Fault>? found, Instant now)
    {
        if (Prevails(LastPlan?.Slot, plan.Slot, now))
            return this;

        var faults = (found ?? Plans?.Faults ?? []).Take(MostFaults)
            .Select(fault => (fault.Zone ?? fault.Ahu)?.Length > LongestZoneName ? fault with { Zone = null, Ahu = null } : fault)
            .ToList();
        return this with
        {
            LastPlan = PlanSummary.Of(plan),
            Plans = plan.Status == PlanStatus.Failed
                ? new(plan.Slot, Plans?.LastGoodPlan, Plans?.FailingSince ?? plan.Slot, faults)
                : new(plan.Slot, plan.Slot, FailingSince: null, faults)
                {
                    StoppedSince = plan.Status == PlanStatus.Stopped ? Plans?.StoppedSince ?? plan.Slot : null,
                },
            PlannedLayout = plan.Steps is [var step, ..]
                ? Carryover.LayoutOf([.. step.Zones.Select(zone => zone.Id), .. step.Ahus.Select(ahu => ahu.Id)])
                : PlannedLayout,
        };
    }

    // The newer time stands, unless it lies well ahead of the clock: one stray date must not hide all that follows it.
    private static bool Prevails(Instant? stored, Instant arriving, Instant now)
    {
        var horizon = now + ServiceSlots.Step;
        return stored > horizon ? arriving > horizon && stored > arriving : stored > arriving;
    }
}
