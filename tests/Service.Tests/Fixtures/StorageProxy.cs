using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace HvacCloud.Service.Tests.Fixtures;

/// <summary>Stands between a service and our own Azurite, on loopback, to cut the line or to count what crosses it.</summary>
internal sealed partial class StorageProxy : IDisposable
{
    private readonly List<TcpListener> listeners = [];
    private volatile CancellationTokenSource line = new();
    private volatile TaskCompletionSource? stalled;

    public StorageProxy(string connection) => Connection = Endpoint().Replace(connection, match =>
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        listeners.Add(listener);
        _ = AcceptAsync(listener, match.Groups["service"].Value, IPEndPoint.Parse(match.Groups["address"].Value));
        return $"{match.Groups["service"]}Endpoint=http://{listener.LocalEndpoint}";
    });

    /// <summary>The same account, by way of the proxy.</summary>
    public string Connection { get; }

    /// <summary>The requests so far to "Blob", "Queue" and "Table". A batch is one, as Azure bills it.</summary>
    public ConcurrentDictionary<string, int> Requests { get; } = new();

    /// <summary>Drops every open connection, and each new one.</summary>
    public void Cut() => line.Cancel();

    /// <summary>Holds every request back, as Azurite does while it saves.</summary>
    public void Stall() => stalled = new();

    public void Restore()
    {
        stalled?.TrySetResult();
        if (line.IsCancellationRequested)
            line = new CancellationTokenSource();
    }

    public void Dispose()
    {
        Cut();
        listeners.ForEach(listener => listener.Dispose());
    }

    [GeneratedRegex(@"(?<service>\w+)Endpoint=http://(?<address>127\.0\.0\.1:\d+)")]
    private static partial Regex Endpoint();

    private async Task AcceptAsync(TcpListener listener, string service, IPEndPoint target)
    {
        while (true)
            _ = RelayAsync(await listener.AcceptTcpClientAsync(), service, target, line.Token);
    }

    private async Task RelayAsync(TcpClient accepted, string service, IPEndPoint target, CancellationToken cut)
    {
        using var client = accepted;
        using var server = new TcpClient { NoDelay = true };
        client.NoDelay = true;
        await server.ConnectAsync(target, cut);
        await Task.WhenAny(
            CountAsync(client.GetStream(), server.GetStream(), service, cut),
            server.GetStream().CopyToAsync(client.GetStream(), cut));
    }

    private async Task CountAsync(Stream client, Stream server, string service, CancellationToken cut)
    {
        // A request's headers are written in one piece, and each request is signed once.
        var buffer = new byte[32 << 10];
        while (await client.ReadAsync(buffer, cut) is > 0 and var length)
        {
            var signed = buffer.AsSpan(0, length).Count("\r\nAuthorization: SharedKey"u8);
            Requests.AddOrUpdate(service, signed, (_, count) => count + signed);
            await (stalled?.Task ?? Task.CompletedTask).WaitAsync(cut);
            await server.WriteAsync(buffer.AsMemory(0, length), cut);
        }
    }
}
