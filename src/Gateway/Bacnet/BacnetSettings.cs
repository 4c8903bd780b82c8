using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace HvacCloud.Gateway.Bacnet;

/// <param name="Bind">Our own address. Null leaves the choice to <see cref="BacnetPort"/>.</param>
/// <param name="WhoIsAddresses">Where to ask for devices. With none, Who-Is is broadcast on our own subnets.</param>
internal sealed record BacnetSettings(IPEndPoint? Bind, IReadOnlyList<IPEndPoint> WhoIsAddresses)
{
    public const int StandardPort = 0xBAC0;

    /// <summary>How long a request waits before it is sent again: the standard's default.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(3);

    public int Tries { get; init; } = 3;

    /// <summary>The broadcast addresses of the subnets that an address of ours is on.</summary>
    public static IReadOnlyList<IPAddress> BroadcastAddressesOf(IPAddress own)
    {
        if (IPAddress.IsLoopback(own))
            return [new([127, 255, 255, 255])];

        var subnets = NetworkInterface.GetAllNetworkInterfaces()
            .Where(card => card.OperationalStatus != OperationalStatus.Down)
            .SelectMany(card => card.GetIPProperties().UnicastAddresses)
            .Where(unicast => unicast.Address.AddressFamily == AddressFamily.InterNetwork)
            .Where(unicast => own.Equals(IPAddress.Any) || own.Equals(unicast.Address));
        return [.. subnets.Select(BroadcastAddressOf).Distinct()];
    }

    /// <summary>
    /// A BACnet network shares one port, so ours is asked. So is the standard one, since the usual reason to bind another is
    /// that some other program on this machine has it.
    /// </summary>
    public IReadOnlyList<IPEndPoint> WhoIsTargets(IPEndPoint own) => WhoIsAddresses.Count > 0
        ? WhoIsAddresses
        : [
            .. from address in BroadcastAddressesOf(own.Address)
               from port in new[] { own.Port, StandardPort }.Where(port => port != 0).Distinct()
               select new IPEndPoint(address, port),
        ];

    private static IPAddress BroadcastAddressOf(UnicastIPAddressInformation unicast) =>
        new([.. unicast.Address.GetAddressBytes().Zip(unicast.IPv4Mask.GetAddressBytes(), (own, mask) => (byte)(own | ~mask))]);
}
