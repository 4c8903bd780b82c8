using System.Net;
using HvacCloud.Gateway.Bacnet.Wire;

namespace HvacCloud.Gateway.Tests.Bacnet;

public sealed class FrameTests
{
    private static readonly IPEndPoint Sender = new(IPAddress.Loopback, 47809);

    /// <summary>NPDUs of each kind that a device sends.</summary>
    private static readonly string[] Samples =
    [
        "0120FFFF00FF 1000 C4020004D2 2201E0 9103 210F",
        "0108 07D1 0105 30 01 0C 0C00000001 1955 3E 444292CCCD 3F",
        "0100 30 02 0E 0C00000001 1E 2955 4E 4441B80000 4F 296F 4E 820440 4F 2975 5E 9102 9120 5F 1F",
        "0100 30 03 0C 0C00800002 1957 3E 00 00 4442960000 55084037000000000000 0E 1E 2101 1F 0F 31FE 11 3F",
        "0100 30 04 0C 0C02000001 194D 3E 750604004200FC00 3F",
        "0100 20 05 0F", "0100 50 06 0F 9102 9128", "0100 60 07 09", "0100 71 08 04", "0100 3C 09 00 04 0E 0C00000001",
    ];

    [Fact]
    public void Decode_IAmForwardedFromBehindARouter_GivesTheRoutersAddressAndTheDevices()
    {
        var datagram = Convert.FromHexString("8104001E7F000009BAC0" + "010807D10105" + "1000C4020004D22201E09103210F");

        Assert.Equal(new IAm(new(IPEndPoint.Parse("127.0.0.9:47808"), 2001, "05"), 1234, 480), Frames.Decode(datagram, Sender));
    }

    [Theory]
    [InlineData("444292CCCD", 73.4)]
    [InlineData("55084037000000000000", 23.0)]
    [InlineData("31FE", -2.0)]
    [InlineData("32FF00", -256.0)]
    [InlineData("24FFFFFFFF", 4294967295.0)]
    [InlineData("9101", 1.0)]
    [InlineData("11", 1.0)]
    [InlineData("00", null)]
    [InlineData("0E21010F", null)]
    public void ReadResults_EachKindOfValue_GivesItsNumber(string value, double? number) =>
        Assert.Equal(number, ValueIn(value).Number);

    [Theory]
    [InlineData("750600 42C3BC726F")]
    [InlineData("750505 42FC726F")]
    [InlineData("750904 004200FC0072006F")]
    public void ReadResults_EachCharacterSet_GivesTheText(string value) => Assert.Equal("Büro", ValueIn(value).Text);

    [Fact]
    public void Decode_MutatedFrames_NeverThrowAndAllocateInProportion()
    {
        var (random, seeds, decoded) = (new Random(1), Samples.Select(Datagram).ToArray(), 0);
        Array.ForEach(seeds, seed => Assert.True(DecodeWhole(seed)));
        for (var run = 0; run < 60_000; run++)
        {
            var datagram = Mutated(random.GetItems(seeds, 1)[0], random);

            var before = GC.GetAllocatedBytesForCurrentThread();
            decoded += DecodeWhole(datagram) ? 1 : 0;

            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16_000 + 200 * datagram.Length);
        }

        // Mutations that all die at the first header would show nothing.
        Assert.InRange(decoded, 6_000, 54_000);
    }

    private static Value ValueIn(string value) =>
        Requests.ReadResults((Answer)Frames.Decode(Datagram($"0100 30 01 0C 0C00000001 1955 3E {value} 3F"), Sender))
            .Single().Value.Values.Single();

    private static byte[] Datagram(string npdu) =>
        WithLength([0x81, 0x0A, 0, 0, .. Convert.FromHexString(npdu.Replace(" ", ""))]);

    private static byte[] WithLength(byte[] datagram)
    {
        if (datagram.Length >= 4)
            (datagram[2], datagram[3]) = ((byte)(datagram.Length >> 8), (byte)datagram.Length);
        return datagram;
    }

    private static bool DecodeWhole(byte[] datagram) => Frames.Decode(datagram, Sender) is { } message
        && (message is not Answer { Refusal: null, Content.Length: > 0 } answer || Requests.ReadResults(answer) is not null);

    /// <summary>Changed, cut, or grown by huge lengths and long runs of one tag, such as an opening one.</summary>
    private static byte[] Mutated(byte[] datagram, Random random)
    {
        for (var left = random.Next(1, 4); left > 0 && datagram.Length > 0; left--)
        {
            var (at, octet) = (random.Next(datagram.Length), (byte)random.Next(256));
            var repeated = random.GetItems<byte>([0, 0x0E, 0x3E, octet], 1)[0];
            datagram = random.Next(8) switch
            {
                0 => datagram[..at],
                1 => [.. datagram[..at], .. datagram[(at + 1)..]],
                2 => [.. datagram[..at], (byte)((octet & 0xF8) | 5), 0xFF, octet, 0xFF, 0xFF, 0xFF, .. datagram[at..]],
                3 => [.. datagram[..at], .. Enumerable.Repeat(repeated, 600), .. datagram[at..]],
                _ => [.. datagram[..at], octet, .. datagram[(at + 1)..]],
            };
        }

        return random.Next(20) == 0 ? datagram : WithLength(datagram);
    }
}
