using System.Net;

namespace HvacCloud.Gateway.Bacnet.Wire;

/// <summary>Where a device is: at an IP address, or on a network behind the router at that address.</summary>
/// <param name="Mac">Its address on that network, in hexadecimal.</param>
internal sealed record Station(IPEndPoint Address, ushort Network = 0, string Mac = "")
{
    public bool IsRouted => Network != 0;
}

internal abstract record Message(Station From);

internal sealed record IAm(Station From, uint Instance, int MaxApdu) : Message(From);

/// <summary>The answer to a confirmed request: an acknowledgement with its content, or a refusal.</summary>
/// <param name="Service">Null where the answer does not say, as a reject and an abort do not.</param>
internal sealed record Answer(Station From, byte InvokeId, ConfirmedService? Service, byte[] Content, Refusal? Refusal = null)
    : Message(From);

/// <summary>A datagram's three headers: the virtual link's (annex J), the network's (clause 6) and the APDU's (20.1).</summary>
internal static class Frames
{
    /// <summary>The longest APDU that BACnet/IP carries.</summary>
    public const int MaxApdu = 1476;

    private const byte BacnetIp = 0x81;
    private const byte ForwardedNpdu = 0x04;
    private const byte OriginalUnicast = 0x0A;
    private const byte OriginalBroadcast = 0x0B;

    private const byte Version = 1;
    private const byte NetworkMessage = 0x80;
    private const byte HasDestination = 0x20;
    private const byte HasSource = 0x08;
    private const byte ExpectsReply = 0x04;
    private const byte HopCount = 255;

    private const byte IAmService = 0;
    private const byte WhoIsService = 8;
    private const byte Segmented = 0x08;
    private const byte UnsegmentedUpToMaxApdu = 0x05;

    private enum Pdu
    {
        ConfirmedRequest = 0,
        UnconfirmedRequest = 1,
        SimpleAck = 2,
        ComplexAck = 3,
        Error = 5,
        Reject = 6,
        Abort = 7,
    }

    /// <param name="instance">The one device that should answer, or null for all.</param>
    /// <param name="everyNetwork">Whether routers should pass it on.</param>
    public static byte[] WhoIs(uint? instance, bool everyNetwork, bool isBroadcast)
    {
        byte[] network = everyNetwork ? [Version, HasDestination, 0xFF, 0xFF, 0, HopCount] : [Version, 0];
        var range = new TagWriter().Context(0, instance).Context(1, instance).ToArray();
        return Datagram(
            isBroadcast ? OriginalBroadcast : OriginalUnicast,
            [.. network, (int)Pdu.UnconfirmedRequest << 4, WhoIsService, .. range]);
    }

    public static byte[] Confirmed(Station to, byte invokeId, Request request)
    {
        var mac = Convert.FromHexString(to.Mac);
        byte[] network = to.IsRouted
            ? [Version, HasDestination | ExpectsReply, .. TwoOctets(to.Network), (byte)mac.Length, .. mac, HopCount]
            : [Version, ExpectsReply];
        return Datagram(
            OriginalUnicast,
            [
                .. network,
                (int)Pdu.ConfirmedRequest << 4, UnsegmentedUpToMaxApdu, invokeId, (byte)request.Service, .. request.Content,
            ]);
    }

    /// <returns>Null for a datagram that is malformed, or of no concern to a client.</returns>
    public static Message? Decode(ReadOnlySpan<byte> datagram, IPEndPoint sender)
    {
        try
        {
            var reader = new TagReader(datagram);
            return ReadLink(ref reader, sender) is { } origin && ReadNetwork(ref reader, origin) is { } from
                ? ReadApdu(ref reader, from)
                : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static byte[] TwoOctets(int number) => [(byte)(number >> 8), (byte)number];

    private static byte[] Datagram(byte function, byte[] npdu) => [BacnetIp, function, .. TwoOctets(npdu.Length + 4), .. npdu];

    private static IPEndPoint? ReadLink(ref TagReader reader, IPEndPoint sender)
    {
        var length = reader.Rest.Length;
        return (reader.Octet(), reader.Octet(), reader.TwoOctets() == length) switch
        {
            (BacnetIp, OriginalUnicast or OriginalBroadcast, true) => sender,
            (BacnetIp, ForwardedNpdu, true) => new(new IPAddress(reader.Take(4)), reader.TwoOctets()),
            _ => null,
        };
    }

    private static Station? ReadNetwork(ref TagReader reader, IPEndPoint origin)
    {
        var (version, control) = (reader.Octet(), reader.Octet());
        if (version != Version || (control & NetworkMessage) != 0)
            return null;

        if ((control & HasDestination) != 0)
            ReadStation(ref reader, origin);
        var from = (control & HasSource) != 0 ? ReadStation(ref reader, origin) : new(origin);
        if ((control & HasDestination) != 0)
            reader.Octet();

        // A request to a source without a MAC, or on the network 0xFFFF, would be a broadcast.
        return from is { IsRouted: true, Mac: "" } or { Network: ushort.MaxValue } ? null : from;
    }

    private static Station ReadStation(ref TagReader reader, IPEndPoint router) =>
        new(router, reader.TwoOctets(), Convert.ToHexString(reader.Take(reader.Octet())));

    private static Message? ReadApdu(ref TagReader reader, Station from)
    {
        var (first, second) = (reader.Octet(), reader.Octet());
        return (Pdu)(first >> 4) switch
        {
            Pdu.UnconfirmedRequest when second == IAmService => ReadIAm(ref reader, from),
            Pdu.ComplexAck when (first & Segmented) != 0 => new Answer(from, second, null, [], Refusal.Segmented),
            Pdu.SimpleAck or Pdu.ComplexAck => new Answer(from, second, (ConfirmedService)reader.Octet(), reader.Rest.ToArray()),
            Pdu.Error => new Answer(from, second, (ConfirmedService)reader.Octet(), [], Requests.ReadError(ref reader)),
            Pdu.Reject => new Answer(from, second, null, [], new(RefusalKind.Reject, reader.Octet())),
            Pdu.Abort => new Answer(from, second, null, [], new(RefusalKind.Abort, reader.Octet())),
            _ => null,
        };
    }

    private static IAm? ReadIAm(ref TagReader reader, Station from) =>
        ObjectId.Unpack(reader.Whole(DataType.ObjectIdentifier)) is { Type: ObjectType.Device } device
            ? new(from, device.Instance, (int)Math.Min(reader.Whole(DataType.Unsigned), MaxApdu))
            : null;
}
