using DurableTask.AzureStorage;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Cli.SelfHost;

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
