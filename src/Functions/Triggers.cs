using System.Diagnostics.CodeAnalysis;
using HvacCloud.Service.Alerts;
using HvacCloud.Service.Learning;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;

namespace HvacCloud.Functions;

/// <summary>Hands every request to the service's own route table, which checks the keys.</summary>
internal sealed class HttpTriggers(RequestDelegate routes)
{
    [Function("Http")]
    public Task HttpAsync([HttpTrigger(AuthorizationLevel.Anonymous, Route = "{*path}")] HttpRequest request)
    {
        // The worker has matched the request to this function, and routing would not match it a second time.
        request.HttpContext.SetEndpoint(null);
        request.RouteValues.Clear();
        return routes(request.HttpContext);
    }
}

/// <summary>The timers and the queue. Schedules are in UTC.</summary>
[SuppressMessage("Style", "IDE0060", Justification = "A timer is declared on a parameter, whose value is of no use.")]
internal sealed class SchedulingTriggers(SlotTimer slots, PlanStarter starter, Housekeeping housekeeping, HealthMonitor health)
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

    [Function("CheckHealth")]
    public Task CheckHealthAsync([TimerTrigger("0 * * * * *")] TimerInfo timer, CancellationToken cancellation) =>
        health.CheckAsync(cancellation);

    [Function("KeepHouse")]
    public Task KeepHouseAsync(
        [TimerTrigger("0 15,45 * * * *")] TimerInfo timer,
        [DurableClient] DurableTaskClient client,
        CancellationToken cancellation) =>
        housekeeping.RunAsync(DateTimeOffset.UtcNow, new FunctionsOrchestrations(client), cancellation);
}

/// <summary>Flex Consumption scales a queue's function on instances of its own, so no refit shares a core with a plan.</summary>
internal sealed class LearningTriggers(Refitter refitter)
{
    [Function("Refit")]
    public Task RefitAsync([QueueTrigger(StorageNames.RefitQueue)] string message, CancellationToken cancellation) =>
        refitter.HandleAsync(message, cancellation);
}

internal sealed class OrchestrationTriggers(PlanOrchestration plan)
{
    [Function(Protocol.PlanSlot)]
    public Task<Done> PlanSlotAsync([OrchestrationTrigger] TaskOrchestrationContext context) =>
        plan.RunAsync(context, context.GetInput<PlanOrder>()!);

    [Function(Protocol.RunStage)]
    public static Task<SolveState> RunStageAsync([OrchestrationTrigger] TaskOrchestrationContext context) =>
        StageOrchestration.RunAsync(context, context.GetInput<StageInput>()!);

    [Function(Protocol.FanOut)]
    public static Task<ZonesOutput[]?> FanOutAsync([OrchestrationTrigger] TaskOrchestrationContext context) =>
        StageOrchestration.FanOutAsync(context, context.GetInput<FanOutInput>()!);
}

internal sealed class ActivityTriggers(PlanActivities plan, RoundActivities rounds)
{
    [Function(Protocol.FreezeInputs)]
    public Task<FreezeOutput?> FreezeInputsAsync([ActivityTrigger] FreezeInput input) => plan.FreezeInputsAsync(input);

    [Function(Protocol.BeginStage)]
    public Task<SolveState?> BeginStageAsync([ActivityTrigger] BeginInput input) => rounds.BeginStageAsync(input);

    [Function(Protocol.SolveZones)]
    public Task<ZonesOutput?> SolveZonesAsync([ActivityTrigger] ZonesInput input) => rounds.SolveZonesAsync(input);

    [Function(Protocol.GatherRound)]
    public Task<SolveState?> GatherRoundAsync([ActivityTrigger] GatherInput input) => rounds.GatherRoundAsync(input);

    [Function(Protocol.StorePlan)]
    public Task<Done?> StorePlanAsync([ActivityTrigger] StoreInput input) => plan.StorePlanAsync(input);

    [Function(Protocol.StoreFailure)]
    public Task<Done?> StoreFailureAsync([ActivityTrigger] PlanFailure input) => plan.StoreFailureAsync(input);
}
