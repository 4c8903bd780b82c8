using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Bacnet.Wire;

namespace HvacCloud.Gateway.Points;

/// <summary>A map's <c>point</c>. Its text parses back to an equal address.</summary>
internal abstract partial record PointAddress
{
    private const string Forms = "bacnet:ADDRESS:PORT/analog-input:3, bacnet:DEVICE-INSTANCE/analog-value:7 or mqtt:TOPIC";

    /// <exception cref="FormatException">With the cause, to follow "the point …".</exception>
    public static PointAddress Parse(string text) => text.Split(':', 2) switch
    {
        [var scheme, var rest] when scheme.Equals("bacnet", StringComparison.OrdinalIgnoreCase) => ParseBacnet(rest),
        [var scheme, var rest] when scheme.Equals("mqtt", StringComparison.OrdinalIgnoreCase) => ParseMqtt(rest),
        _ => throw new FormatException($"is none of {Forms}."),
    };

    /// <summary>An IPv4 address, with the standard port unless it names another.</summary>
    public static IPEndPoint? ParseEndPoint(string text) =>
        EndPointPattern().Match(text.Replace("localhost", "127.0.0.1", StringComparison.OrdinalIgnoreCase))
            is { Success: true } match
        && IPEndPoint.TryParse(match.Groups["port"].Success ? match.Value : $"{match}:{BacnetSettings.StandardPort}", out var at)
            ? at
            : null;

    private static BacnetAddress ParseBacnet(string text)
    {
        if (text.Split('/', StringSplitOptions.TrimEntries) is not [var device, var name]
            || name.Split(':', StringSplitOptions.TrimEntries) is not [var typeName, var number])
        {
            throw new FormatException($"is none of {Forms}.");
        }

        static string Letters(string name) => string.Concat(name.Where(char.IsLetter)).ToUpperInvariant();
        var type = ObjectId.PointTypes.FirstOrDefault(known => Letters(known.Value) == Letters(typeName));
        if (type.Value is null)
            throw new FormatException($"has an unknown type of object. Use {string.Join(", ", ObjectId.PointTypes.Values)}.");

        DeviceId id = Instance(device) is { } instance ? new(null, instance)
            : ParseEndPoint(device) is { Port: > 0 } address ? new(address)
            : throw new FormatException(
                $"names its device by neither an IPv4 address nor an instance below {ObjectId.Wildcard}.");
        return new(id, new(type.Key, Instance(number)
            ?? throw new FormatException($"needs an object's instance below {ObjectId.Wildcard} after '{type.Value}:'.")));
    }

    private static uint? Instance(string text) =>
        uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number < ObjectId.Wildcard
            ? number
            : null;

    /// <summary>No topic has '#' in it, so that can stand before a field.</summary>
    private static MqttAddress ParseMqtt(string text) => text.Split('#') switch
    {
        ["", ..] => throw new FormatException("has no topic."),
        [var topic, ..] when topic.Any(char.IsControl) || Encoding.UTF8.GetByteCount(topic) > ushort.MaxValue =>
            throw new FormatException("has a topic that MQTT does not allow."),
        [var topic] when !topic.Contains('+') => new(topic, null),
        [var topic, [_, ..] field] when !topic.Contains('+') => new(topic, field),
        _ => throw new FormatException("has a wildcard. Name one topic, and after '#' a field of its JSON."),
    };

    // A leading zero would be read as octal.
    [GeneratedRegex(@"^(0|[1-9][0-9]{0,2})(\.(0|[1-9][0-9]{0,2})){3}(?<port>:[0-9]+)?$")]
    private static partial Regex EndPointPattern();
}

internal sealed record BacnetAddress(DeviceId Device, ObjectId Object) : PointAddress
{
    public override string ToString() => $"{Device}/{Object}";
}

/// <param name="Field">The way to a number in a JSON payload, with a dot between names.</param>
internal sealed record MqttAddress(string Topic, string? Field) : PointAddress
{
    public override string ToString() => Field is null ? $"mqtt:{Topic}" : $"mqtt:{Topic}#{Field}";
}
