using System.Text.Json.Serialization;
using NodaTime;

namespace HvacCloud.Control.Status;

internal enum Health
{
    Ok,

    /// <summary>Plans are made, but something needs attention.</summary>
    Degraded,

    /// <summary>There is no plan to follow, or the building does not get it.</summary>
    Down,
}

internal enum Severity
{
    /// <summary>It costs money, or puts comfort at risk.</summary>
    Warning,

    /// <summary>People feel it now, or the building is not under control.</summary>
    Critical,
}

/// <summary>Something that is wrong. <see cref="FaultCodes.Explain"/> fills in what its finder leaves open.</summary>
/// <param name="Since">When it began, which may be well before it was noticed.</param>
/// <param name="Message">What is wrong. It names neither the zone nor the AHU.</param>
internal sealed record Fault(string Code, string? Zone, Instant Since, string? Message = null)
{
    public string? Ahu { get; init; }

    public Severity? Severity { get; init; }

    /// <summary>What to do about it.</summary>
    public string? Advice { get; init; }

    public string? InALine() => (Zone ?? Ahu) is { } place ? $"{place}: {Message}" : Message;
}

/// <summary>The little that a status needs of the newest slot. It is small, so that a list of buildings can read it.</summary>
/// <param name="LastGoodPlan">The newest slot whose plan has steps.</param>
/// <param name="FailingSince">The first of the failed plans in a row that end with this slot's; null if this one is good.</param>
/// <param name="Faults">What the slot's readings show, of sensors, equipment and comfort.</param>
internal sealed record PlanHealth(
    Instant Slot,
    Instant? LastGoodPlan,
    Instant? FailingSince,
    [property: JsonPropertyName("sensorFaults")] IReadOnlyList<Fault> Faults)
{
    /// <summary>The first of the stopped plans in a row that end with this slot's.</summary>
    public Instant? StoppedSince { get; init; }
}

/// <param name="LastPlan">The slot of the newest plan.</param>
/// <param name="LastPoll">When a gateway last asked for setpoints.</param>
/// <param name="Faults">Critical ones first.</param>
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

    /// <summary>Why the building needs attention: its first fault, and where that is. Null while all is well.</summary>
    public string? Summary => Faults is [var first, ..] ? first.InALine() : null;

    /// <summary>As last judged. A list of buildings gives it beside the status.</summary>
    public Savings.SavingsSummary? Savings { get; init; }
}
