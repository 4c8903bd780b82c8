using NodaTime;

namespace HvacCloud.Control.Status;

internal enum Health
{
    Ok,

    /// <summary>Plans are made, but something needs attention.</summary>
    Degraded,

    /// <summary>There is no plan to follow.</summary>
    Down,
}

/// <param name="Message">A gateway's own words, in the faults that it reports.</param>
internal sealed record Fault(string Code, string? Zone, Instant Since, string? Message = null);

/// <summary>The little that a status needs of the newest slot. It is small, so that a list of buildings can read it.</summary>
/// <param name="LastGoodPlan">The newest slot whose plan has steps.</param>
/// <param name="FailingSince">The first of the failed plans in a row that end with this slot's; null if this one is good.</param>
internal sealed record PlanHealth(Instant Slot, Instant? LastGoodPlan, Instant? FailingSince, IReadOnlyList<Fault> SensorFaults);

/// <param name="LastPlan">The slot of the newest plan.</param>
/// <param name="LastPoll">When a gateway last asked for setpoints.</param>
internal sealed record BuildingStatus(
    Health Health,
    Instant? LastMeasurement,
    Instant? LastPlan,
    Instant? LastPoll,
    Instant? ForecastUntil,
    IReadOnlyList<Fault> Faults)
{
    /// <summary>Null where nothing has been learned, and in a list of buildings.</summary>
    public ModelStatus? Model { get; init; }
}
