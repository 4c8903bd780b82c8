namespace HvacCloud.Service.Planning.Running;

/// <summary>
/// Lets about as many computations run at once as there are cores, since each holds a whole building's workspace. One that
/// takes long gives up its place and runs on, on its own thread, so that a slow or hung building holds up no other.
/// </summary>
internal sealed class ComputeGate : IDisposable
{
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim places = new(Environment.ProcessorCount);

    public async Task<T> RunAsync<T>(Func<T> compute, CancellationToken cancellation)
    {
        await places.WaitAsync(cancellation);
        var computing = Task.Factory.StartNew(
            compute,
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default);
        await ((Task)computing).WaitAsync(Turn, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        places.Release();
        return await computing;
    }

    public void Dispose() => places.Dispose();
}
