using HvacCloud.Control;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Solving;
using Microsoft.DurableTask;

namespace HvacCloud.Service.Planning;

/// <summary>One building's slot, from its rows to a stored plan. However it goes, a plan is stored by the deadline.</summary>
internal sealed class PlanOrchestration(ControllerFactory controllers)
{
    public async Task<Done> RunAsync(TaskOrchestrationContext context, PlanOrder order)
    {
        using var inTime = new CancellationTokenSource();
        var givingUp = context.CreateTimer(order.Deadline.GiveUp.UtcDateTime, inTime.Token);
        var planning = TryPlanAsync(context, order);
        var failure = await Task.WhenAny(planning, givingUp) == planning ? await planning : PlanFailure.Late(order);

        // An open timer would keep the orchestration from ending.
        inTime.Cancel();
        if (failure is not null)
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
