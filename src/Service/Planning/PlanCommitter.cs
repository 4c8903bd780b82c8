using HvacCloud.Control.Planning;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Planning;

/// <summary>
/// The one way by which a plan is stored. The first for a slot stands, and only that one is counted and logged.
/// A preview is neither. A slot that is planned again gets the plan that was asked for last, unless that one failed.
/// </summary>
internal sealed class PlanCommitter(
    BuildingStore buildings,
    PlanStore plans,
    CarryoverStore carryovers,
    PlanningMetrics metrics,
    IClock clock,
    TimeProvider time,
    ILogger<PlanCommitter> log)
{
    private static readonly PlanWarning PreviewWarning =
        new("preview", null, "This is a preview, made before its slot began. The slot is planned again when it comes.");

    public async Task CommitAsync(PlanOrder order, SlotResult result, CancellationToken cancellation)
    {
        if (order.Again && result.Plan.Status != PlanStatus.Failed)
        {
            var plan = result.Plan with { RevisedAt = order.RequestedAt };
            if (await plans.ReviseAsync(order.Building, plan, result.Carryover, cancellation))
                Record(order, plan);
            return;
        }

        // The carryover goes first, so that whoever sees this plan and asks for the next finds it there.
        if (order is { Preview: false, Again: false })
            await carryovers.CreateAsync(order.Building, result.Carryover, cancellation);
        await CommitAsync(order, result.Plan, cancellation);
    }

    /// <summary>
    /// Stores a failed plan for a run that broke off. The next slot goes on from the carryover before this one.
    /// </summary>
    public async Task FailAsync(PlanFailure failure, CancellationToken cancellation)
    {
        var order = failure.Order;
        if (await buildings.FindAsync(order.Building, cancellation) is not { Config: var config })
            return;

        PlanWarning[] why = [new(failure.Code, null, failure.Reason)];
        var plan = SlotPlanner.FailedPlan(config.Id, order.SlotStart, config.Control.Controller, clock.GetCurrentInstant(), why);
        await CommitAsync(order, plan, cancellation);
    }

    private async Task CommitAsync(PlanOrder order, Plan plan, CancellationToken cancellation)
    {
        if (order.Preview)
        {
            var preview = plan with { Warnings = [.. plan.Warnings, PreviewWarning] };
            await plans.CreatePreviewAsync(order.Building, preview, cancellation);
            return;
        }

        if (order.Again)
            log.PlanFailed(plan.BuildingId, plan.Slot, $"{plan.Warnings[0].Message} The plan from before the event stays.");
        else if (ReferenceEquals(await plans.CreateAsync(order.Building, plan, cancellation), plan))
            Record(order, plan);
    }

    private void Record(PlanOrder order, Plan plan)
    {
        var lateness = time.GetUtcNow() - order.Deadline.RequestedAt;
        metrics.RecordPlan(plan, lateness);
        if (plan.Status == PlanStatus.Failed)
            log.PlanFailed(plan.BuildingId, plan.Slot, plan.Warnings[0].Message);
        else
            log.PlanStored(plan.BuildingId, plan.Slot, plan.Status, plan.Controller, plan.Rounds, lateness.TotalSeconds);
    }
}
