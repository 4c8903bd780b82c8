using System.CommandLine;
using System.Net;
using HvacCloud.Formats;
using HvacCloud.Formats.Text;
using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary>How <c>discover</c> and <c>gateway</c> reach a BACnet network.</summary>
internal sealed class BacnetOptions
{
    public Option<string[]> Address { get; } = new("--address")
    {
        Description = "A device, a router or a broadcast address to send Who-Is to. May be repeated. Default: our subnets.",
        HelpName = "ADDRESS:PORT",
    };

    public Option<string?> Bind { get; } = new("--bacnet-bind")
    {
        Description = $"Our own BACnet address. Default: port {BacnetSettings.StandardPort}, or a free one if that is taken.",
        HelpName = "ADDRESS:PORT",
    };

    public BacnetSettings Read(ParseResult parsed) => new(
        parsed.GetValue(Bind) is { } own ? EndPoint(own, Bind, leastPort: 0) : null,
        [.. (parsed.GetValue(Address) ?? []).Select(address => EndPoint(address, Address, leastPort: 1))]);

    private static IPEndPoint EndPoint(string text, Option option, int leastPort) =>
        PointAddress.ParseEndPoint(text) is { } address && address.Port >= leastPort
            ? address
            : throw new InputException(option.Name, $"{Spelling.Quote(text)} is not an IPv4 address such as 192.0.2.10:47808.");
}
