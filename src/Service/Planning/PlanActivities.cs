using System.Diagnostics;
using HvacCloud.Control;
using HvacCloud.Control.Planning;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Solver.Controllers;
using NodaTime;

namespace HvacCloud.Service.Planning;

/// <summary>The two ends of a slot's orchestration: rows become frozen inputs, and a proposal becomes the stored plan.</summary>
internal sealed class PlanActivities(
    SlotReader reader,
    FrozenInputs inputs,
    RoundActivities rounds,
    PlanCommitter committer,
    ActivityRunner runner,
    ComputeLimiter limiter,
    IClock clock,
    TimeProvider time)
{
    /// <returns>Null if the time ran out.</returns>
    public Task<FreezeOutput?> FreezeInputsAsync(FreezeInput input) =>
        runner.RunAsync(Protocol.FreezeInputs, input.Run, input.Order.Deadline.Cutoff, async cancellation =>
        {
            var (order, run) = input;
            if (await reader.ReadAsync(order, cancellation) is not { } request)
                return new FreezeOutput(Job: null);

            var slot = await limiter.RunAsync(() => SlotPlanner.Prepare(request), cancellation);
            if (slot.Request is null)
            {
                await committer.CommitAsync(order, SlotPlanner.Fail(slot, clock.GetCurrentInstant()), cancellation);
                return new FreezeOutput(Job: null);
            }

            var frozen = new FrozenSolve(slot.Request, request.Data.Config.ZonesPerActivity, slot with { Request = null });
            return new FreezeOutput(await inputs.FreezeAsync(run, frozen, order.Deadline.Cutoff, cancellation));
        });

    /// <returns>Null if the time ran out.</returns>
    public Task<Done?> StorePlanAsync(StoreInput input) =>
        runner.RunAsync(Protocol.StorePlan, input.Outcome.Job.Run, input.Order.Deadline.GiveUp, async cancellation =>
        {
            var (order, outcome) = input;
            var frozen = await inputs.ReadAsync(outcome.Job, cancellation);
            var began = Stopwatch.GetTimestamp();
            var proposal = await rounds.ProposeAsync(outcome, cancellation);
            var took = outcome.State is null ? Stopwatch.GetElapsedTime(began) : time.GetUtcNow() - outcome.Job.FrozenAt;

            var slot = frozen.Slot! with { Request = frozen.Request };
            await committer.CommitAsync(
                order, await limiter.RunAsync(() => Check(order, slot, proposal, took), cancellation), cancellation);
            await inputs.ReleaseAsync(outcome.Job, cancellation);
            return new Done();
        });

    public Task<Done?> StoreFailureAsync(PlanFailure failure)
    {
        var run = new Run(failure.Order.InstanceId, failure.Order.TraceParent);
        return runner.RunAsync(Protocol.StoreFailure, run, time.GetUtcNow().AddMinutes(1), async cancellation =>
        {
            await committer.FailAsync(failure, cancellation);
            return new Done();
        });
    }

    private SlotResult Check(PlanOrder order, PreparedSlot slot, Proposal proposal, TimeSpan took)
    {
        // With no round done, the best so far is only a first guess, and the building is better off with its previous plan.
        var now = clock.GetCurrentInstant();
        return proposal is { Converged: false, Rounds: 0 } && time.GetUtcNow() >= order.Deadline.Cutoff
            ? SlotPlanner.Fail(slot, WarningCodes.DeadlinePassed, PlanFailure.Late(order).Reason, now)
            : SlotPlanner.Finish(slot, proposal, now, took.TotalSeconds);
    }
}
