using System.Text.Json;
using Azure;
using Azure.Storage.Queues;
using Azure.Storage.Queues.Models;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Planning.Scheduling;

/// <summary>
/// The queue's message. Unlike an orchestration's, it outlasts a deployment, so later releases must still read it.
/// </summary>
/// <param name="Generation">Which life of the building is meant; null for the present one.</param>
internal sealed record PlanRequest(
    string BuildingId, DateTimeOffset Slot, DateTimeOffset RequestedAt, string? Generation = null, bool Preview = false)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <returns>Null if the text is no request.</returns>
    public static PlanRequest? Parse(string text)
    {
        try
        {
            var request = JsonSerializer.Deserialize<PlanRequest>(text, Json);
            return request is not null && BuildingJson.IsValidId(request.BuildingId) ? request : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, Json);
}

/// <summary>Sends to the queue of plan requests, and to the one beside it for messages that cannot be read.</summary>
internal sealed class PlanQueue(StorageAccount account) : IPlanRequests
{
    /// <summary>The name under which the Functions host also sets messages aside.</summary>
    public const string PoisonQueue = StorageNames.PlanQueue + "-poison";

    private readonly QueueClient requests = account.Queues.GetQueueClient(StorageNames.PlanQueue);
    private readonly QueueClient poison = account.Queues.GetQueueClient(PoisonQueue);

    public Task RequestAsync(string buildingId, Instant slot, bool preview, CancellationToken cancellation) =>
        SendAsync(new(buildingId, slot.ToDateTimeOffset(), DateTimeOffset.UtcNow, Preview: preview), TimeSpan.Zero, cancellation);

    public Task SendAsync(PlanRequest request, TimeSpan delay, CancellationToken cancellation) =>
        SendAsync(requests, request.ToJson(), TimeSpan.FromSeconds(Math.Ceiling(delay.TotalSeconds)), cancellation);

    /// <summary>Keeps a message's beginning, for someone to look at.</summary>
    public Task SetAsideAsync(string text, CancellationToken cancellation) =>
        SendAsync(poison, text[..Math.Min(text.Length, 8192)], TimeSpan.Zero, cancellation);

    private static async Task SendAsync(QueueClient queue, string text, TimeSpan delay, CancellationToken cancellation)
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
