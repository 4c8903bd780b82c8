using System.Net;
using System.Net.Sockets;
using HvacCloud.Gateway.Bacnet.Wire;

namespace HvacCloud.Gateway.Bacnet;

/// <summary>The UDP sockets: one that sends and hears answers, and those that hear broadcasts.</summary>
internal sealed class BacnetPort : IDisposable
{
    private const int LongestDatagram = 2048;

    /// <summary>Room for every device of a large site to answer at once.</summary>
    private const int ReceiveBufferBytes = 1 << 20;

    private readonly CancellationTokenSource closing = new();
    private readonly List<Socket> sockets;
    private readonly IReadOnlyList<IPAddress> broadcastAddresses;
    private readonly bool isLoopback;

    /// <param name="peers">The devices that are known by their address.</param>
    /// <param name="searches">Whether devices will be looked for, and so may answer by broadcast.</param>
    /// <exception cref="IOException">The address in the settings cannot be bound.</exception>
    public BacnetPort(BacnetSettings settings, IReadOnlyCollection<IPEndPoint> peers, bool searches)
    {
        // With every peer on this machine, nothing is opened to the network, and the standard port is left to them.
        var staysHere = (!searches || settings.WhoIsAddresses.Count > 0)
            && peers.Concat(settings.WhoIsAddresses).All(peer => IPAddress.IsLoopback(peer.Address));
        var own = settings.Bind ?? (staysHere ? new(IPAddress.Loopback, 0) : new(IPAddress.Any, BacnetSettings.StandardPort));

        sockets = [Open(own, mayMove: settings.Bind is null)];
        (broadcastAddresses, isLoopback) = (BacnetSettings.BroadcastAddressesOf(own.Address), IPAddress.IsLoopback(own.Address));
        WhoIsTargets = settings.WhoIsTargets(own);
        if (searches)
            sockets.AddRange(BroadcastListeners());
    }

    public IReadOnlyList<IPEndPoint> WhoIsTargets { get; }

    public bool IsBroadcast(IPEndPoint target) =>
        target.Address.Equals(IPAddress.Broadcast) || broadcastAddresses.Contains(target.Address);

    public void Listen(Action<Message> heard) => sockets.ForEach(socket => _ = ListenAsync(socket, heard, closing.Token));

    public void Send(byte[] datagram, IPEndPoint to)
    {
        try
        {
            sockets[0].SendTo(datagram, to);
        }
        catch (SocketException)
        {
            // A network that is down is a datagram lost, which the caller's time-out finds.
        }
    }

    public void Dispose()
    {
        closing.Cancel();
        sockets.ForEach(socket => socket.Dispose());
        closing.Dispose();
    }

    private static Socket Open(IPEndPoint own, bool mayMove)
    {
        // One address can share a port with a program that has it on all of them: the closer match gets the datagram.
        var socket = TryBind(own, shared: false, out var failure)
            ?? (mayMove ? TryBind(new(own.Address, 0), shared: false, out _)
                : own.Address.Equals(IPAddress.Any) ? null
                : TryBind(own, shared: true, out _));
        return socket ?? throw new IOException($"BACnet cannot use the address {own}: {failure}.");
    }

    private static Socket? TryBind(IPEndPoint address, bool shared, out string? failure)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        try
        {
            (socket.EnableBroadcast, socket.ReceiveBufferSize, failure) = (true, ReceiveBufferBytes, null);
            if (shared)
                socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
            socket.Bind(address);
            return socket;
        }
        catch (SocketException exception)
        {
            socket.Dispose();
            failure = exception.Message.TrimEnd('.');
            return null;
        }
    }

    /// <summary>
    /// On Linux, a socket that is bound to one address hears no broadcast. These binds fail where they are not needed: on
    /// Windows, and on a port that we hold for every address.
    /// </summary>
    private IEnumerable<Socket> BroadcastListeners() =>
        from port in WhoIsTargets.Select(target => target.Port).Distinct()
        from address in broadcastAddresses.Append(IPAddress.Broadcast)
        let socket = TryBind(new(address, port), shared: true, out _)
        where socket is not null
        select socket;

    private async Task ListenAsync(Socket socket, Action<Message> heard, CancellationToken cancel)
    {
        var (buffer, anyone) = (new byte[LongestDatagram], new IPEndPoint(IPAddress.Any, 0));
        while (!cancel.IsCancellationRequested)
        {
            try
            {
                var received = await socket.ReceiveFromAsync(buffer, anyone, cancel);
                if (Frames.Decode(buffer.AsSpan(0, received.ReceivedBytes), (IPEndPoint)received.RemoteEndPoint) is { } message
                    && (!isLoopback || IPAddress.IsLoopback(message.From.Address.Address)))
                {
                    heard(message);
                }
            }
            catch (Exception exception)
                when (exception is SocketException or OperationCanceledException or ObjectDisposedException)
            {
                // Windows reports here that an earlier datagram found no listener, or that this one is too long.
            }
        }
    }
}
