using DurableTask.Core.Exceptions;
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
        // Looked up first, since whether the host refuses a running id or replaces it depends on its version and settings.
        if (await client.GetInstanceAsync(instanceId, cancellation) is { IsCompleted: false })
            return;

        try
        {
            await client.ScheduleNewOrchestrationInstanceAsync(
                name, input, new StartOrchestrationOptions(instanceId), cancellation);
        }
        catch (OrchestrationAlreadyExistsException)
        {
            // Another delivery of the request came first.
        }
    }

    public async Task<HistoriesPurged> PurgeAsync(DateTimeOffset before, TimeSpan timeout, CancellationToken cancellation)
    {
        var filter = new PurgeInstancesFilter(DateTimeOffset.UnixEpoch, before, Ended) { Timeout = timeout };
        var result = await client.PurgeAllInstancesAsync(filter, cancellation);
        return new(result.PurgedInstanceCount, result.IsComplete ?? true);
    }
}
