using Grpc.Core;
using HvacCloud.Service.Planning.Scheduling;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;

namespace HvacCloud.Functions;

internal sealed class FunctionsOrchestrations(DurableTaskClient client) : IOrchestrations
{
    private static readonly OrchestrationRuntimeStatus[] Ended =
        [OrchestrationRuntimeStatus.Completed, OrchestrationRuntimeStatus.Failed, OrchestrationRuntimeStatus.Terminated];

    public async Task StartAsync(string name, string instanceId, object input, CancellationToken cancellation)
    {
        // Asked first, because whether the host refuses a running id or replaces it depends on its version and settings.
        if (await client.GetInstanceAsync(instanceId, cancellation) is { IsCompleted: false })
            return;

        try
        {
            await client.ScheduleNewOrchestrationInstanceAsync(
                name, input, new StartOrchestrationOptions(instanceId), cancellation);
        }
        catch (RpcException exception) when (exception.StatusCode == StatusCode.AlreadyExists)
        {
            // Another delivery of the request came first.
        }
    }

    public async Task<int> PurgeAsync(DateTimeOffset before, CancellationToken cancellation) =>
        (await client.PurgeAllInstancesAsync(new PurgeInstancesFilter(DateTimeOffset.UnixEpoch, before, Ended), cancellation))
        .PurgedInstanceCount;
}
