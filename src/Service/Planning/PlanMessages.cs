using System.Globalization;
using HvacCloud.Control;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Planning;

/// <summary>One building's slot, to be planned.</summary>
internal sealed record PlanOrder(BuildingRef Building, DateTimeOffset Slot, Deadline Deadline, string? TraceParent)
{
    /// <summary>
    /// It only saves work, by keeping two runs from starting together. What makes a plan unique is how it is stored.
    /// </summary>
    internal string InstanceId =>
        string.Create(CultureInfo.InvariantCulture, $"{Building.Id}_{Building.Generation[..8]}_{Slot:yyyyMMdd'T'HHmm}");

    internal Instant SlotStart => Instant.FromDateTimeOffset(Slot);
}

internal sealed record FreezeInput(PlanOrder Order, Run Run);

/// <param name="Job">Null if there is nothing to solve: the slot has its plan, or the building is gone.</param>
internal sealed record FreezeOutput(SolveJob? Job);

internal sealed record StoreInput(PlanOrder Order, SolveOutcome Outcome);

/// <summary>An activity's word that it has done its work in time.</summary>
internal sealed record Done;

/// <summary>Why a slot has no plan, as its warning will say.</summary>
internal sealed record PlanFailure(PlanOrder Order, string Code, string Reason)
{
    public static PlanFailure Late(PlanOrder order) =>
        new(order, WarningCodes.DeadlinePassed, "The deadline passed before there was a plan.");
}
