using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Mqtt;

/// <summary>
/// One topic's last few messages. A point takes each message once: to repeat an old value would hide a dead sensor.
/// </summary>
internal sealed class Inbox(TimeProvider clock, Func<string, double?> readState)
{
    /// <summary>Several, since some devices publish their fields in turn.</summary>
    private const int MostMessages = 8;
    private const int MostBytes = 64 * 1024;

    private static readonly TimeSpan LongestQuiet = TimeSpan.FromHours(1);

    private readonly Lock gate = new();
    private readonly Queue<(long Number, string Payload)> messages = [];
    private readonly Dictionary<long, Taken> takenByLine = [];
    private readonly long opened = clock.GetTimestamp();
    private long count;

    public void Add(ReadOnlySequence<byte> payload, bool isRetained)
    {
        var text = payload.Length <= MostBytes ? Encoding.UTF8.GetString(payload) : "";
        lock (gate)
        {
            // A broker sends its retained message again after each reconnection, however old it is.
            if (isRetained && count > 0)
                return;
            if (messages.Count == MostMessages)
                messages.Dequeue();
            messages.Enqueue((++count, text));
        }
    }

    public Reading Take(MapPoint point)
    {
        lock (gate)
        {
            var taken = takenByLine.GetValueOrDefault(point.Line) ?? new(0, opened, false);
            var fresh = messages.Where(message => message.Number > taken.Count).Reverse().ToList();
            var value = fresh.Select(message => NumberIn(message.Payload, point)).FirstOrDefault(number => number is not null);
            takenByLine[point.Line] = taken =
                value is null ? taken with { Count = count } : new(count, clock.GetTimestamp(), true);

            return value is not null ? new(value)
                : count > 0 && !taken.HadNumber ? Reading.Failed("its messages hold no single number. Name a field after '#'")
                : clock.GetElapsedTime(taken.At) > LongestQuiet ? Reading.Failed("no number has come for an hour")
                : default;
        }
    }

    private double? NumberIn(string payload, MapPoint point)
    {
        var field = ((MqttAddress)point.Address).Field;
        try
        {
            using var document = JsonDocument.Parse(payload);
            return NumberIn(field is null ? Unnamed(document.RootElement, point.Quantity) : At(document.RootElement, field));
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            return field is null ? NumberInText(payload) : null;
        }
    }

    private double? NumberIn(JsonElement? element) => element?.ValueKind switch
    {
        JsonValueKind.Number or JsonValueKind.String => NumberInText(element.Value.ToString()),
        JsonValueKind.True => 1,
        JsonValueKind.False => 0,
        _ => null,
    };

    private double? NumberInText(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? double.IsFinite(number) ? number : null
            : readState(text);

    /// <summary>Where the map names no field: "value", the quantity's own name, or the only field there is.</summary>
    private static JsonElement? Unnamed(JsonElement root, Quantity quantity) => root.ValueKind != JsonValueKind.Object
        ? root
        : At(root, "value") ?? At(root, quantity.Name) ?? At(root, ((Measurement)quantity).JsonName)
            ?? (root.EnumerateObject().ToList() is [var only] ? only.Value : null);

    private static JsonElement? At(JsonElement element, string path) => element.ValueKind switch
    {
        JsonValueKind.Object when element.TryGetProperty(path, out var member) => member,
        JsonValueKind.Array when int.TryParse(path, NumberStyles.None, CultureInfo.InvariantCulture, out var index) =>
            index < element.GetArrayLength() ? element[index] : null,
        _ => path.Split('.', 2) is [var first, var rest] && At(element, first) is { } inner ? At(inner, rest) : null,
    };

    /// <param name="At">When the point last had a number, or else when we began to listen.</param>
    private sealed record Taken(long Count, long At, bool HadNumber);
}
