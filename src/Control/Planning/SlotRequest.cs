using System.Text.Json.Serialization;
using HvacCloud.Control.Billing;
using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>One slot to plan. The controller and the mode are those of the data's config.</summary>
/// <param name="Data">At least the rows of the slot's <see cref="RowWindow"/>.</param>
internal sealed record SlotRequest(BuildingData Data, Instant Slot)
{
    public IReadOnlyList<Override> Overrides { get; init; } = [];

    /// <summary>The newest carryover. Without one that fits, the estimates are rebuilt from the measurements' history.</summary>
    public Carryover? Previous { get; init; }
}

/// <summary>A slot's frozen inputs. It survives a round trip through <see cref="Formats.ProductJson"/>.</summary>
/// <param name="Request">Null when there can be no plan; the first warning then says why.</param>
/// <param name="Carryover">What the next slot gets if this one's plan fails.</param>
internal sealed record PreparedSlot(
    string BuildingId,
    Instant Slot,
    string Controller,
    SolveRequest? Request,
    IReadOnlyList<PlanWarning> Warnings,
    Carryover Carryover)
{
    /// <summary>Whether the building will be told to follow the plan.</summary>
    public bool Live { get; init; }

    public IReadOnlyList<OverriddenStep> Overridden { get; init; } = [];

    /// <summary>Null where nothing is paid for a peak.</summary>
    public MeterWatch? Watch { get; init; }
}

internal sealed record SlotResult(Plan Plan, Carryover Carryover)
{
    /// <summary>The solver's iterations, where it ran in this process and keeps a log.</summary>
    [JsonIgnore]
    public IReadOnlyList<Iteration> Log { get; init; } = [];
}
