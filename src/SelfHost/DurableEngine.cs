using System.Text.Json;
using DurableTask.AzureStorage;
using DurableTask.Core;
using DurableTask.Core.History;
using HvacCloud.Service.Planning.Scheduling;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace HvacCloud.SelfHost;

/// <summary>The engine that the Functions host runs, Durable Task on Azure Storage, run in this process instead.</summary>
internal sealed class DurableEngine : IOrchestrations, IHostedService, IDisposable
{
    private static readonly OrchestrationStatus[] Live =
        [OrchestrationStatus.Pending, OrchestrationStatus.Running, OrchestrationStatus.ContinuedAsNew];
    private static readonly OrchestrationStatus[] Ended =
        [OrchestrationStatus.Completed, OrchestrationStatus.Failed, OrchestrationStatus.Terminated];

    /// <summary>Whatever is cut short by stopping is done again after the next start, so there is no need to wait long.</summary>
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(4);

    private readonly AzureStorageOrchestrationService service;
    private readonly TaskHubWorker worker;
    private readonly DurableTaskShimFactory shims;

    public DurableEngine(string connection, string taskHub, ILoggerFactory logs)
    {
        service = new AzureStorageOrchestrationService(EngineSettings.For(connection, taskHub, logs));
        worker = new TaskHubWorker(MendedProvider.Wrap(service), logs)
        {
            ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails,
        };
        shims = new DurableTaskShimFactory(loggerFactory: logs);
    }

    public DurableEngine Orchestration<TInput, TOutput>(string name, Func<TaskOrchestrationContext, TInput, Task<TOutput>> run)
    {
        worker.AddTaskOrchestrations(new Creator<TaskOrchestration>(
            name, () => shims.CreateOrchestration<TInput, TOutput>(name, async (context, input) => await run(context, input!))));
        return this;
    }

    public DurableEngine Activity<TInput, TOutput>(string name, Func<TInput, Task<TOutput>> run)
    {
        worker.AddTaskActivities(new Creator<DurableTask.Core.TaskActivity>(
            name, () => shims.CreateActivity<TInput, TOutput>(name, async (_, input) => await run(input!))));
        return this;
    }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await service.CreateIfNotExistsAsync().WaitAsync(cancellationToken);
        await worker.StartAsync().WaitAsync(cancellationToken);
    }

    public async Task StopAsync(CancellationToken cancellationToken) =>
        await worker.StopAsync(isForced: true).WaitAsync(StopTimeout, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public Task StartAsync(string name, string instanceId, object input, CancellationToken cancellation)
    {
        // Sent by hand, because the engine's own client would write .NET type names into the input.
        var instance = new OrchestrationInstance { InstanceId = instanceId, ExecutionId = Guid.NewGuid().ToString("N") };
        var started = new ExecutionStartedEvent(-1, JsonSerializer.Serialize(input))
        {
            Name = name,
            Version = "",
            OrchestrationInstance = instance,
        };
        return service.CreateTaskOrchestrationAsync(new TaskMessage { OrchestrationInstance = instance, Event = started }, Live)
            .WaitAsync(cancellation);
    }

    /// <returns>How an orchestration ended, or null while it has not.</returns>
    public async Task<OrchestrationState?> FindEndAsync(string instanceId) =>
        await service.GetOrchestrationStateAsync(instanceId, allExecutions: false, fetchInput: false) is [{ } state]
        && Ended.Contains(state.OrchestrationStatus)
            ? state
            : null;

    public async Task<HistoriesPurged> PurgeAsync(DateTimeOffset before, TimeSpan timeout, CancellationToken cancellation)
    {
        var filter = new PurgeInstanceFilter(DateTime.UnixEpoch, before.UtcDateTime, Ended) { Timeout = timeout };
        var result = await ((IOrchestrationServicePurgeClient)service).PurgeInstanceStateAsync(filter).WaitAsync(cancellation);
        return new(result.DeletedInstanceCount, result.IsComplete ?? true);
    }

    public void Dispose() => worker.Dispose();

    private sealed class Creator<T> : ObjectCreator<T>
    {
        private readonly Func<T> create;

        public Creator(string name, Func<T> create) => (Name, Version, this.create) = (name, "", create);

        public override T Create() => create();
    }
}

/// <summary>Where the self-host departs from the engine's defaults, which suit many machines and long work.</summary>
internal static class EngineSettings
{
    /// <summary>How long work that a killed process had taken stays hidden. A living one renews its hold.</summary>
    public static readonly TimeSpan Visibility = TimeSpan.FromSeconds(20);

    public static AzureStorageOrchestrationServiceSettings For(string connection, string taskHub, ILoggerFactory logs) => new()
    {
        StorageAccountClientProvider = new StorageAccountClientProvider(connection),
        TaskHubName = taskHub,
        LoggerFactory = logs,
        PartitionCount = 1,
        UseAppLease = false,

        // A restarted process is a new worker, and takes over once the old one's lease has run out.
        WorkerId = $"{Environment.MachineName}-{Guid.NewGuid():N}",
        LeaseInterval = TimeSpan.FromSeconds(10),
        LeaseRenewInterval = TimeSpan.FromSeconds(3),
        LeaseAcquireInterval = TimeSpan.FromSeconds(2),
        ControlQueueVisibilityTimeout = Visibility,
        WorkItemQueueVisibilityTimeout = Visibility,

        // A message that this process sends wakes it at once, so the interval delays only timers and other processes' messages.
        MaxQueuePollingInterval = TimeSpan.FromSeconds(1),

        // Orchestrations stay in memory between rounds, instead of being read and replayed for each reply.
        ExtendedSessionsEnabled = true,
        ExtendedSessionIdleTimeout = TimeSpan.FromSeconds(5),

        // Activities mostly wait, for storage or for a core. There must be room beside those of a building that hangs.
        MaxConcurrentTaskActivityWorkItems = 128,
        MaxConcurrentTaskOrchestrationWorkItems = 100,

        // Azurite answers on one thread, so more requests at once only make each wait longer.
        MaxStorageOperationConcurrency = 16,
    };
}
