using System.Text.Json.Nodes;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Mqtt;

/// <summary>A topic for setpoints. Each message carries its lease, and a null value hands control back.</summary>
internal sealed class MqttOutput(MqttBroker broker, MqttAddress address, TimeProvider clock) : IOutput
{
    /// <summary>
    /// Nothing is retained and nothing can be read back, so this is how a subscriber that restarted catches up.
    /// </summary>
    private static readonly TimeSpan Repeat = TimeSpan.FromMinutes(5);

    private Published? last;

    public bool CanRelinquish => true;

    public async Task<Reading> ReadAsync(CancellationToken cancel)
    {
        await broker.RequireConnectionAsync(cancel);
        return new(last?.Value);
    }

    public bool Holds(double value, DateTimeOffset validUntil) =>
        last is not null && last == new Published(value, validUntil, broker.Connections, last.At)
        && clock.GetElapsedTime(last.At) < Repeat;

    public async Task<Reading> WriteAsync(double value, DateTimeOffset validUntil, CancellationToken cancel)
    {
        var publishing = new Published(value, validUntil, broker.Connections, clock.GetTimestamp());
        await broker.PublishAsync(address.Topic, Payload(value, validUntil), validUntil - clock.GetUtcNow(), cancel);
        last = publishing;
        return new(value);
    }

    public async Task RelinquishAsync(bool isSurelyHeld, CancellationToken cancel)
    {
        last = null;
        if (isSurelyHeld)
            await broker.PublishAsync(address.Topic, Payload(null, clock.GetUtcNow()), life: null, cancel);
    }

    public Task<double?> ValueWithoutUsAsync(CancellationToken cancel) => Task.FromResult<double?>(null);

    private string Payload(double? value, DateTimeOffset validUntil) => new JsonObject
    {
        [address.Field ?? "value"] = value,
        ["release"] = value is null,
        ["validUntil"] = validUntil,
    }.ToJsonString();

    private sealed record Published(double Value, DateTimeOffset ValidUntil, int Connection, long At);
}
