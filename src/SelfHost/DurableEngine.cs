using System.Text.Json;
using Azure.Core;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using DurableTask.AzureStorage;
using DurableTask.Core;
using DurableTask.Core.History;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Telemetry;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Worker.Shims;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace HvacCloud.SelfHost;

/// <summary>The engine that the Functions host runs, Durable Task on Azure Storage, run in this process instead.</summary>
internal sealed class DurableEngine(string connection, string taskHub, ILoggerFactory logs) : BackgroundService, IOrchestrations
{
    private static readonly OrchestrationStatus[] Live =
        [OrchestrationStatus.Pending, OrchestrationStatus.Running, OrchestrationStatus.ContinuedAsNew];
    private static readonly OrchestrationStatus[] Ended =
        [OrchestrationStatus.Completed, OrchestrationStatus.Failed, OrchestrationStatus.Terminated];

    /// <summary>Whatever is cut short by stopping is done again after the next start, so there is no need to wait long.</summary>
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(4);

    private static readonly TimeSpan RestartPause = TimeSpan.FromSeconds(2);

    private readonly List<ObjectCreator<TaskOrchestration>> orchestrations = [];
    private readonly List<ObjectCreator<DurableTask.Core.TaskActivity>> activities = [];
    private readonly DurableTaskShimFactory shims = new(loggerFactory: logs);
    private volatile Worker? worker;

    private AzureStorageOrchestrationService Provider =>
        worker?.Provider ?? throw new InvalidOperationException("The engine has not started.");

    public DurableEngine Orchestration<TInput, TOutput>(string name, Func<TaskOrchestrationContext, TInput, Task<TOutput>> run)
    {
        orchestrations.Add(new Creator<TaskOrchestration>(
            name, () => shims.CreateOrchestration<TInput, TOutput>(name, async (context, input) => await run(context, input!))));
        return this;
    }

    public DurableEngine Activity<TInput, TOutput>(string name, Func<TInput, Task<TOutput>> run)
    {
        activities.Add(new Creator<DurableTask.Core.TaskActivity>(
            name, () => shims.CreateActivity<TInput, TOutput>(name, async (_, input) => await run(input!))));
        return this;
    }

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await ReplaceWorkerAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await (worker?.StopAsync(cancellationToken) ?? Task.CompletedTask);
    }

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
        return Provider.CreateTaskOrchestrationAsync(new TaskMessage { OrchestrationInstance = instance, Event = started }, Live)
            .WaitAsync(cancellation);
    }

    /// <returns>How an orchestration ended, or null while it has not.</returns>
    public async Task<OrchestrationState?> FindEndAsync(string instanceId) =>
        await Provider.GetOrchestrationStateAsync(instanceId, allExecutions: false, fetchInput: false) is [{ } state]
        && Ended.Contains(state.OrchestrationStatus)
            ? state
            : null;

    public async Task<HistoriesPurged> PurgeAsync(DateTimeOffset before, TimeSpan timeout, CancellationToken cancellation)
    {
        var filter = new PurgeInstanceFilter(DateTime.UnixEpoch, before.UtcDateTime, Ended) { Timeout = timeout };
        var result = await ((IOrchestrationServicePurgeClient)Provider).PurgeInstanceStateAsync(filter).WaitAsync(cancellation);
        return new(result.DeletedInstanceCount, result.IsComplete ?? true);
    }

    /// <summary>Replaces the worker whenever an outage has spoilt it, as soon as storage answers again.</summary>
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var log = logs.CreateLogger<DurableEngine>();
        while (true)
        {
            await worker!.NeedsRestart.Task.WaitAsync(stoppingToken);
            try
            {
                await ReplaceWorkerAsync(stoppingToken);
                log.WorkerRestarted();
            }
            catch (Exception exception) when (!stoppingToken.IsCancellationRequested)
            {
                log.WillRetry("Restarting the durable worker", ActivityFailureException.Summarise(exception.Message));
                await Task.Delay(RestartPause, stoppingToken);
            }
        }
    }

    private async Task ReplaceWorkerAsync(CancellationToken cancellation)
    {
        // Storage is reached first, so that the old worker can hand back its lease. Its activities run on, and still report.
        var next = new Worker(new(EngineSettings.For(connection, taskHub, logs)), logs);
        await next.Provider.CreateIfNotExistsAsync().WaitAsync(cancellation);
        await (worker?.StopAsync(cancellation) ?? Task.CompletedTask);
        await next.Hub.AddTaskOrchestrations([.. orchestrations]).AddTaskActivities([.. activities])
            .StartAsync().WaitAsync(cancellation);
        worker = next;
    }

    private sealed class Worker
    {
        public Worker(AzureStorageOrchestrationService provider, ILoggerFactory logs)
        {
            Provider = provider;
            Hub = new(new RecoveringProvider(provider, () => NeedsRestart.TrySetResult()), logs)
            {
                ErrorPropagationMode = ErrorPropagationMode.UseFailureDetails,
            };
        }

        public AzureStorageOrchestrationService Provider { get; }

        public TaskHubWorker Hub { get; }

        public TaskCompletionSource NeedsRestart { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public async Task StopAsync(CancellationToken cancellation) =>
            await Hub.StopAsync(isForced: true).WaitAsync(StopTimeout, cancellation)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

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
        StorageAccountClientProvider = new(
            StorageServiceClientProvider.ForBlob(connection, Bounded(new BlobClientOptions())),
            StorageServiceClientProvider.ForQueue(connection, Bounded(new QueueClientOptions())),
            StorageServiceClientProvider.ForTable(connection, Bounded(new TableClientOptions()))),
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

    // With the clients' own pauses, a call would sleep on for up to a minute after storage is back.
    private static T Bounded<T>(T options)
        where T : ClientOptions
    {
        (options.Retry.MaxRetries, options.Retry.Delay) = (3, TimeSpan.FromMilliseconds(400));
        return options;
    }
}
