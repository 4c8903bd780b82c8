using System.Text.Json;
using Azure;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Planning.Scheduling;

/// <summary>
/// A message of the queue. Unlike an orchestration's, it outlasts a deployment, so later releases must still read it.
/// </summary>
internal abstract record PlanMessage(DateTimeOffset Slot, DateTimeOffset RequestedAt)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <returns>Null if the text is no message.</returns>
    public static PlanMessage? Parse(string text)
    {
        try
        {
            var json = JsonElement.Parse(text);
            return json.ValueKind != JsonValueKind.Object ? null
                : json.TryGetProperty("buildings", out _) ? json.Deserialize<TickRecheck>(Json)
                : json.Deserialize<PlanRequest>(Json) is { } request && BuildingJson.IsValidId(request.BuildingId) ? request
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, GetType(), Json);
}

/// <param name="Generation">Which life of the building is meant; null for the present one.</param>
/// <param name="HasRecheck">Whether a <see cref="TickRecheck"/> will see to it, so that it need not be queued again.</param>
/// <param name="Again">Whether the slot's plan is to be replaced.</param>
internal sealed record PlanRequest(
    string BuildingId,
    DateTimeOffset Slot,
    DateTimeOffset RequestedAt,
    string? Generation = null,
    bool Preview = false,
    bool HasRecheck = false,
    bool Again = false) : PlanMessage(Slot, RequestedAt);

/// <summary>
/// The second look at a tick's requests, many in one message: nearly all have their plan by then, each message is an execution
/// on Azure, and Azurite slows with every message that waits.
/// </summary>
internal sealed record TickRecheck(BuildingRef[] Buildings, DateTimeOffset Slot, DateTimeOffset RequestedAt)
    : PlanMessage(Slot, RequestedAt)
{
    /// <summary>With the longest ids, so many fill half a message.</summary>
    public const int MaxBuildings = 200;
}

/// <summary>Sends to the queue of plan requests, and to the one beside it for messages that cannot be read.</summary>
internal sealed class PlanQueue(StorageAccount account, TimeProvider time) : IPlanRequests
{
    /// <summary>The name under which the Functions host also sets messages aside.</summary>
    public const string PoisonQueue = StorageNames.PlanQueue + "-poison";

    private readonly QueueClient requests = account.Queues.GetQueueClient(StorageNames.PlanQueue);
    private readonly QueueClient poison = account.Queues.GetQueueClient(PoisonQueue);

    public Task RequestAsync(string buildingId, Instant slot, bool preview, CancellationToken cancellation) =>
        SendAsync(
            new PlanRequest(buildingId, slot.ToDateTimeOffset(), time.GetUtcNow(), Preview: preview),
            TimeSpan.Zero,
            cancellation);

    public Task RequestAgainAsync(string buildingId, Instant slot, CancellationToken cancellation) => SendAsync(
        new PlanRequest(buildingId, slot.ToDateTimeOffset(), time.GetUtcNow(), Again: true), TimeSpan.Zero, cancellation);

    public Task SendAsync(PlanMessage message, TimeSpan delay, CancellationToken cancellation) =>
        requests.SendAsync(message.ToJson(), TimeSpan.FromSeconds(Math.Ceiling(delay.TotalSeconds)), cancellation);

    /// <summary>Keeps a message's beginning, for someone to look at.</summary>
    public Task SetAsideAsync(string text, CancellationToken cancellation) =>
        poison.SendAsync(text[..Math.Min(text.Length, 8192)], TimeSpan.Zero, cancellation);
}

internal static class QueueClients
{
    /// <summary>A queue is made by its first message.</summary>
    public static async Task SendAsync(this QueueClient queue, string text, TimeSpan delay, CancellationToken cancellation)
    {
        try
        {
            await queue.SendMessageAsync(text, delay, cancellationToken: cancellation);
        }
        catch (RequestFailedException exception) when (exception.ErrorCode == QueueErrorCode.QueueNotFound)
        {
            await queue.CreateIfNotExistsAsync(cancellationToken: cancellation);
            await queue.SendMessageAsync(text, delay, cancellationToken: cancellation);
        }
    }
}
