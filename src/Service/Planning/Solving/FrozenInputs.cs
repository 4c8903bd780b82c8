using HvacCloud.Control.Planning;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.Caching.Memory;

namespace HvacCloud.Service.Planning.Solving;

/// <summary>All that a run reads, fixed before its first round, so that rows which arrive meanwhile cannot change it.</summary>
/// <param name="Slot">The rest of the slot that the request came from, if the service is planning one.</param>
internal sealed record FrozenSolve(SolveRequest Request, int ZonesPerActivity, PreparedSlot? Slot = null);

/// <summary>Writes a run's inputs once, and keeps those of recent runs in memory, since every activity needs them.</summary>
internal sealed class FrozenInputs(RunBlobs blobs, ControllerFactory controllers, TimeProvider time) : IDisposable
{
    private const string Blob = "inputs.json";

    /// <summary>Room for the largest building that is allowed, or for thousands of small ones: some 200 MB.</summary>
    private const long CachedZoneSteps = 500_000;

    private static readonly TimeSpan CachedFor = TimeSpan.FromMinutes(1);

    private readonly MemoryCache cache = new(new MemoryCacheOptions { SizeLimit = CachedZoneSteps, CompactionPercentage = 0.5 });
    private readonly Lock cacheLock = new();

    /// <summary>Stores the inputs, unless an earlier attempt has: then those stand.</summary>
    public async Task<SolveJob> FreezeAsync(Run run, FrozenSolve inputs, DateTimeOffset cutoff, CancellationToken cancellation)
    {
        if (!await blobs.CreateAsync(run, Blob, BinaryData.FromObjectAsJson(inputs, StoredFormat.Json), cancellation))
            inputs = await DownloadAsync(run, cancellation);

        var request = inputs.Request;
        var zoneCount = request.Building.Zones.Count;
        var zonesPerActivity = controllers(request.Controller) is DistributedController
            ? Math.Min(inputs.ZonesPerActivity, zoneCount)
            : 0;
        var job = new SolveJob(
            run, request.Controller, zoneCount, request.Steps.Length, zonesPerActivity, time.GetUtcNow(), cutoff);
        await Remember(job, () => Task.FromResult(inputs));
        return job;
    }

    public Task<FrozenSolve> ReadAsync(SolveJob job, CancellationToken cancellation) =>
        Remember(job, () => DownloadAsync(job.Run, CancellationToken.None)).WaitAsync(cancellation);

    /// <summary>Frees what a run needed only while it ran. Its inputs stay in storage until they are purged.</summary>
    public Task ReleaseAsync(SolveJob job, CancellationToken cancellation)
    {
        cache.Remove(job.Run.Name);
        return job.ZonesPerActivity == 0 ? Task.CompletedTask : blobs.DeleteScratchAsync(job.Run, cancellation);
    }

    public void Dispose() => cache.Dispose();

    /// <summary>The task is what is kept, so that a round's activities share one download.</summary>
    private Task<FrozenSolve> Remember(SolveJob job, Func<Task<FrozenSolve>> load)
    {
        lock (cacheLock)
        {
            if (cache.Get<Task<FrozenSolve>>(job.Run.Name) is { IsFaulted: false, IsCanceled: false } known)
                return known;

            var entry = new MemoryCacheEntryOptions { Size = (long)job.ZoneCount * job.Horizon, SlidingExpiration = CachedFor };
            return cache.Set(job.Run.Name, load(), entry);
        }
    }

    private async Task<FrozenSolve> DownloadAsync(Run run, CancellationToken cancellation) =>
        (await blobs.ReadAsync(run, Blob, cancellation)).ToObjectFromJson<FrozenSolve>(StoredFormat.Json)!;
}
