using System.Globalization;
using HvacCloud.Control;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using Microsoft.DurableTask;
using NodaTime;

namespace HvacCloud.Service.Planning;

/// <summary>
/// One building's slot, from its rows to a stored plan. It needs no timer: each activity returns by its own time limit, and
/// <see cref="Scheduling.PlanStarter"/> stores a failed plan where a run has stored none by the deadline.
/// </summary>
internal sealed class PlanOrchestration(ControllerFactory controllers)
{
    public async Task<Done> RunAsync(TaskOrchestrationContext context, PlanOrder order)
    {
        if (await TryPlanAsync(context, order) is { } failure)
            await context.CallAsync<Done?>(Protocol.StoreFailure, failure);
        return new Done();
    }

    /// <returns>Why there is no plan, or null if all is done.</returns>
    private async Task<PlanFailure?> TryPlanAsync(TaskOrchestrationContext context, PlanOrder order)
    {
        var run = new Run($"{order.InstanceId}_{context.NewGuid().ToString("N")[..8]}", order.TraceParent);
        try
        {
            var frozen = await context.CallAsync<FreezeOutput?>(Protocol.FreezeInputs, new FreezeInput(order, run));
            if (frozen?.Job is not { } job)
                return frozen is null ? PlanFailure.Late(order) : null;

            var outcome = await DurableExecutor.RunRoundsAsync(context, job, controllers);
            return await context.CallAsync<Done?>(Protocol.StorePlan, new StoreInput(order, outcome)) is null
                ? PlanFailure.Late(order)
                : null;
        }
        catch (TaskFailedException exception)
        {
            return new PlanFailure(order, WarningCodes.ControllerFailed, $"Planning failed: {exception.Reason()}");
        }
    }
}

/// <summary>One building's slot, to be planned.</summary>
internal sealed record PlanOrder(
    BuildingRef Building, DateTimeOffset Slot, Deadline Deadline, string? TraceParent, bool Preview = false, bool Again = false)
{
    /// <summary>
    /// It only saves work, by keeping two runs from starting together. What makes a plan unique is how it is stored.
    /// </summary>
    internal string InstanceId => string.Create(
        CultureInfo.InvariantCulture, $"{Building.Id}_{Building.Generation[..8]}_{Slot:yyyyMMdd'T'HHmm}{Suffix}");

    internal Instant SlotStart => Instant.FromDateTimeOffset(Slot);

    internal Instant RequestedAt => Instant.FromDateTimeOffset(Deadline.RequestedAt);

    private string Suffix => Preview ? "p" : Again ? $"r{Deadline.RequestedAt.UtcTicks:x}" : "";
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
