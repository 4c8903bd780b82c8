using System.Collections.Concurrent;
using System.Net;
using HvacCloud.Gateway.Bacnet.Wire;

namespace HvacCloud.Gateway.Bacnet;

/// <summary>
/// Finds devices, and pairs each request with its answer. Its time-outs run on the real clock, as the wire does.
/// </summary>
internal sealed class BacnetClient : IDisposable
{
    /// <summary>A router to MS/TP has room for few frames, and drops the rest.</summary>
    private const int MostAtOnceBehindRouter = 4;

    /// <summary>A search reaches every trunk of the site, so searches are spaced.</summary>
    private static readonly TimeSpan BetweenSearches = TimeSpan.FromMilliseconds(25);

    private readonly BacnetPort port;
    private readonly IReadOnlyCollection<IPEndPoint> peers;
    private readonly SemaphoreSlim searching = new(1);
    private readonly ConcurrentDictionary<(IPEndPoint, byte InvokeId), Pending> pending = [];
    private readonly ConcurrentDictionary<IPEndPoint, byte> lastInvokeIds = [];
    private readonly ConcurrentDictionary<(IPEndPoint, ushort Network), SemaphoreSlim> trunks = [];

    /// <inheritdoc cref="BacnetPort(BacnetSettings, IReadOnlyCollection{IPEndPoint}, bool)"/>
    public BacnetClient(BacnetSettings settings, IReadOnlyCollection<IPEndPoint> peers, bool searches)
    {
        (Settings, this.peers, port) = (settings, peers, new(settings, peers, searches));
        port.Listen(Hear);
    }

    public event Action<IAm>? Announced;

    public BacnetSettings Settings { get; }

    public bool IsBroadcast(IPEndPoint target) => port.IsBroadcast(target);

    /// <summary>
    /// Sends Who-Is to every network. Known peers get it too, as one may be a router that no broadcast reaches.
    /// </summary>
    public void Search(uint? instance)
    {
        foreach (var target in port.WhoIsTargets.Union(peers))
            port.Send(Frames.WhoIs(instance, everyNetwork: true, port.IsBroadcast(target)), target);
    }

    public async Task<IAm?> FindAsync(uint instance, CancellationToken cancel)
    {
        await searching.WaitAsync(cancel);
        try
        {
            await Task.Delay(BetweenSearches, cancel);
        }
        finally
        {
            searching.Release();
        }

        return await AwaitIAmAsync(() => Search(instance), heard => heard.Instance == instance, Settings.Timeout, cancel);
    }

    /// <summary>The wait is short, since many devices answer by a broadcast that does not come this way.</summary>
    public Task<IAm?> FindAsync(IPEndPoint address, CancellationToken cancel) => AwaitIAmAsync(
        () => port.Send(Frames.WhoIs(null, everyNetwork: false, isBroadcast: false), address),
        heard => heard.From == new Station(address),
        Settings.Timeout / 4,
        cancel);

    /// <returns>Null when every try went unanswered.</returns>
    public async Task<Answer?> AskAsync(Station station, Request request, int tries, CancellationToken cancel)
    {
        var asked = new Pending(station, request.Service);
        var invokeId = await ReserveAsync(asked, cancel);
        try
        {
            // Each try has the same invoke ID, so a slow device's answer to the first is as good as any.
            var datagram = Frames.Confirmed(station, invokeId, request);
            for (var tried = 0; tried < tries; tried++)
            {
                await SendAsync(datagram, asked, cancel);
                if (await WithinAsync(asked.Answer.Task, Settings.Timeout, cancel) is { } answer)
                    return answer;
            }

            return null;
        }
        finally
        {
            pending.TryRemove((station.Address, invokeId), out _);
        }
    }

    public void Dispose()
    {
        port.Dispose();
        searching.Dispose();
    }

    private static async Task<T?> WithinAsync<T>(Task<T> task, TimeSpan time, CancellationToken cancel)
        where T : class
    {
        await ((Task)task.WaitAsync(time, cancel)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancel.ThrowIfCancellationRequested();
        return task.IsCompleted ? await task : null;
    }

    private async Task<IAm?> AwaitIAmAsync(Action ask, Func<IAm, bool> fits, TimeSpan time, CancellationToken cancel)
    {
        var found = new TaskCompletionSource<IAm>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Consider(IAm heard) => _ = fits(heard) && found.TrySetResult(heard);

        Announced += Consider;
        try
        {
            ask();
            return await WithinAsync(found.Task, time, cancel);
        }
        finally
        {
            Announced -= Consider;
        }
    }

    /// <summary>IDs go round, so that a late answer finds no newer request under its own.</summary>
    private async Task<byte> ReserveAsync(Pending asked, CancellationToken cancel)
    {
        for (var address = asked.To.Address; ; await Task.Delay(1, cancel))
        {
            var invokeId = lastInvokeIds.AddOrUpdate(address, 1, (_, last) => (byte)(last % byte.MaxValue + 1));
            if (pending.TryAdd((address, invokeId), asked))
                return invokeId;
        }
    }

    private async Task SendAsync(byte[] datagram, Pending asked, CancellationToken cancel)
    {
        if (!asked.To.IsRouted)
        {
            port.Send(datagram, asked.To.Address);
            return;
        }

        // The place is given up long before the time-out, or a few dead boxes would hold up their whole trunk.
        var trunk = trunks.GetOrAdd((asked.To.Address, asked.To.Network), _ => new(MostAtOnceBehindRouter));
        await trunk.WaitAsync(cancel);
        try
        {
            port.Send(datagram, asked.To.Address);
            await WithinAsync(asked.Answer.Task, Settings.Timeout / 12, cancel);
        }
        finally
        {
            trunk.Release();
        }
    }

    private void Hear(Message message)
    {
        if (message is IAm announcement)
            Announced?.Invoke(announcement);
        else if (message is Answer answer && pending.TryGetValue((answer.From.Address, answer.InvokeId), out var asked))
            _ = asked.IsAnsweredBy(answer) && asked.Answer.TrySetResult(answer);
    }

    private sealed record Pending(Station To, ConfirmedService Service)
    {
        public TaskCompletionSource<Answer> Answer { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool IsAnsweredBy(Answer answer) =>
            (answer.Service ?? Service) == Service && (!answer.From.IsRouted || answer.From == To);
    }
}
