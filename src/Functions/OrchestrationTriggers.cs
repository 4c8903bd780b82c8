using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Solving;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;

namespace HvacCloud.Functions;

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
