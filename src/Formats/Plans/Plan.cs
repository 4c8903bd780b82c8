using HvacCloud.Solver.Controllers;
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

    /// <summary>Null in a failed plan.</summary>
    public SolverReport? Solver { get; init; }

    /// <summary>One for each of the tariff's demand charges that counts within the horizon.</summary>
    public IReadOnlyList<PlannedPeak>? Peaks { get; init; }
}

/// <param name="Residual">The largest scaled residual of the optimality conditions; null where the method measures none.</param>
internal sealed record SolverReport(SolverOutcome Outcome, double? Residual);

/// <summary>A demand charge in the billing month of a plan's slot, on the whole building's meter.</summary>
/// <param name="SoFarKw">The month's peak so far.</param>
/// <param name="PlannedKw">The highest step of the plan that counts towards it, at <paramref name="Time"/>.</param>
internal sealed record PlannedPeak(double PricePerKw, double SoFarKw, double PlannedKw, Instant Time);

/// <param name="PowerKw">The HVAC's, of both fuels.</param>
internal sealed record PlanStep(Instant Time, double PowerKw, IReadOnlyList<PlannedAhu> Ahus, IReadOnlyList<PlannedZone> Zones)
{
    /// <summary>The whole building's electricity, as far as its other load is known.</summary>
    public double? MeterKw { get; init; }

    public double? PricePerKwh { get; init; }
}

internal sealed record PlannedAhu(string Id, double OutdoorAirFraction, double FlowKgS)
{
    /// <summary>Null where it is the design's.</summary>
    public double? SupplyTempC { get; init; }

    public bool FanOn { get; init; } = true;

    /// <summary>Its outdoor air for ventilation, and not for free cooling; null where that is all of it.</summary>
    public double? MinOutdoorAirKgS { get; init; }
}

internal sealed record PlannedZone(string Id, double FlowKgS, double ReheatKw, double EndTempC, double EndCo2Ppm)
{
    /// <summary>The bottom of the band at the step's end; null for a zone that is not controlled.</summary>
    public double? MinTempC { get; init; }

    /// <summary>The top of that band.</summary>
    public double? MaxTempC { get; init; }

    /// <summary>For a box with a CO2 loop of its own; given only in the steps that setpoints can come from.</summary>
    public double? Co2SetpointPpm { get; init; }

    /// <summary>The override that the step was planned around; given only in the steps that setpoints can come from.</summary>
    public PlannedOverride? Override { get; init; }
}

/// <param name="Fallback">What the zone gets if the override ends, or is changed, before the next plan.</param>
internal sealed record PlannedOverride(double? FlowKgS, double? MinTempC, double? MaxTempC, ZoneFallback Fallback);

internal sealed record ZoneFallback(double FlowKgS, double ReheatKw, double EndTempC, double MinTempC, double MaxTempC);

internal sealed record Violation(string Zone, Instant Time, ViolationKind Kind, double By, string Unit, string Cause);

internal sealed record PlanWarning(string Code, string? Zone, string Message);
