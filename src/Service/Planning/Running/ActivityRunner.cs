using System.Diagnostics;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Service.Planning.Running;

/// <summary>One attempt at one solve, as its activities know it.</summary>
/// <param name="Name">Unique, and fit to begin an instance id or a blob's name.</param>
/// <param name="TraceParent">The W3C trace that its spans belong to, if one is recorded.</param>
internal sealed record Run(string Name, string? TraceParent);

/// <summary>What every activity shares: a time limit, a span, and failures that the engine can store.</summary>
internal sealed class ActivityRunner(PlanningMetrics metrics, TimeProvider time, ILogger<ActivityRunner> log)
{
    /// <summary>
    /// Returns by the <paramref name="limit"/>, even if the work hangs: the engine ends no orchestration while one of its
    /// activities is open.
    /// </summary>
    /// <returns>The work's result, or null if the time ran out.</returns>
    public async Task<T?> RunAsync<T>(string activity, Run run, DateTimeOffset limit, Func<CancellationToken, Task<T>> work)
        where T : class?
    {
        metrics.CountActivity(activity);
        var left = Deadline.Until(limit, time);
        if (left == TimeSpan.Zero)
            return null;

        using var span = PlanningTraces.Start(activity, run.TraceParent)?.SetTag("hvac.run", run.Name);
        using var timeUp = new CancellationTokenSource(left, time);
        try
        {
            return await work(timeUp.Token).WaitAsync(timeUp.Token);
        }
        catch (Exception) when (timeUp.IsCancellationRequested)
        {
            span?.SetStatus(ActivityStatusCode.Error, "The time ran out.");
            return null;
        }
        catch (Exception exception)
        {
            var failure = ActivityFailureException.From(exception);
            span?.SetStatus(ActivityStatusCode.Error, failure.Message);
            log.ActivityFailed(activity, run.Name, failure.Message, exception.GetType().Name, exception.StackTrace);
            throw failure;
        }
    }
}

/// <summary>
/// Lets about as many computations run at once as there are cores, since each holds a whole building's workspace. One that
/// takes long gives up its permit and runs on, on its own thread, so that a slow or hung building holds up no other.
/// </summary>
internal sealed class ComputeLimiter : IDisposable
{
    private static readonly TimeSpan TimeSlice = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim permits = new(Environment.ProcessorCount);

    public async Task<T> RunAsync<T>(Func<T> compute, CancellationToken cancellation)
    {
        await permits.WaitAsync(cancellation);
        var computing = Task.Factory.StartNew(
            compute,
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default);
        await ((Task)computing).WaitAsync(TimeSlice, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        permits.Release();
        return await computing;
    }

    public void Dispose() => permits.Dispose();
}
