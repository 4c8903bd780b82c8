using System.Diagnostics.CodeAnalysis;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace HvacCloud.Functions;

/// <summary>The timers and the queue. Schedules are in UTC.</summary>
[SuppressMessage("Style", "IDE0060", Justification = "A timer is declared on a parameter, whose value is of no use.")]
internal sealed class SchedulingTriggers(SlotTimer slots, PlanStarter starter, Housekeeping housekeeping)
{
    /// <summary>It also runs at the start, so that the current slot is queued again after a deployment.</summary>
    [Function("Tick")]
    [FixedDelayRetry(10, "00:00:20")]
    public Task TickAsync(
        [TimerTrigger("0 0,30 * * * *", RunOnStartup = true)] TimerInfo timer, CancellationToken cancellation) =>
        slots.TickAsync(DateTimeOffset.UtcNow, cancellation);

    [Function("StartPlan")]
    public Task StartPlanAsync(
        [QueueTrigger(StorageNames.PlanQueue)] string message,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation) =>
        starter.HandleAsync(message, new FunctionsOrchestrations(client), cancellation);

    [Function("KeepHouse")]
    public Task KeepHouseAsync(
        [TimerTrigger("0 15,45 * * * *")] TimerInfo timer,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation) =>
        housekeeping.RunAsync(DateTimeOffset.UtcNow, new FunctionsOrchestrations(client), cancellation);
}
