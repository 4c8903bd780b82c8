using NodaTime;

namespace HvacCloud.Formats.Plans;

internal enum PlanStatus
{
    Solved,

    /// <summary>Solved, with violations.</summary>
    Limited,

    /// <summary>The best checked plan at the round cap or the deadline.</summary>
    Stopped,

    /// <summary>No steps; a warning says why.</summary>
    Failed,
}

internal enum ViolationKind
{
    TooWarm,
    TooCold,
    Co2,
    Ventilation,
}

/// <summary>One building's plan for one slot, as users read it.</summary>
/// <param name="Cost">The horizon's energy cost, without penalties.</param>
internal sealed record Plan(
    string BuildingId,
    Instant Slot,
    Instant CreatedAt,
    string Controller,
    PlanStatus Status,
    int Rounds,
    double SolveSeconds,
    double Cost,
    IReadOnlyList<PlanStep> Steps,
    IReadOnlyList<Violation> Violations,
    IReadOnlyList<PlanWarning> Warnings)
{
    /// <summary>When a change of events had the slot planned again; null for a slot's first plan.</summary>
    public Instant? RevisedAt { get; init; }
}

internal sealed record PlanStep(Instant Time, double PowerKw, IReadOnlyList<PlannedAhu> Ahus, IReadOnlyList<PlannedZone> Zones);

internal sealed record PlannedAhu(string Id, double OutdoorAirFraction, double FlowKgS);

internal sealed record PlannedZone(string Id, double FlowKgS, double ReheatKw, double EndTempC, double EndCo2Ppm)
{
    /// <summary>The bottom of the band at the step's end; null for a zone that is not controlled.</summary>
    public double? MinTempC { get; init; }

    /// <summary>The top of that band.</summary>
    public double? MaxTempC { get; init; }

    /// <summary>The override that the step was planned around; given only in the steps that setpoints can come from.</summary>
    public PlannedOverride? Override { get; init; }
}

/// <param name="Fallback">What the zone gets if the override ends, or is changed, before the next plan.</param>
internal sealed record PlannedOverride(double? FlowKgS, double? MinTempC, double? MaxTempC, ZoneFallback Fallback);

internal sealed record ZoneFallback(double FlowKgS, double ReheatKw, double EndTempC, double MinTempC, double MaxTempC);

internal sealed record Violation(string Zone, Instant Time, ViolationKind Kind, double By, string Unit, string Cause);

internal sealed record PlanWarning(string Code, string? Zone, string Message);
