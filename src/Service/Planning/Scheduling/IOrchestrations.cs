namespace HvacCloud.Service.Planning.Scheduling;

/// <summary>The durable engine's client, which is all that differs between the two hosts.</summary>
internal interface IOrchestrations
{
    /// <summary>Starts an orchestration, unless one with that id is still running.</summary>
    Task StartAsync(string name, string instanceId, object input, CancellationToken cancellation);

    /// <summary>Deletes the histories of ended orchestrations that began before a time.</summary>
    /// <returns>How many went.</returns>
    Task<int> PurgeAsync(DateTimeOffset before, CancellationToken cancellation);
}
