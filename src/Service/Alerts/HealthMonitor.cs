using System.Net.Http.Headers;
using System.Text.Json;
using HvacCloud.Formats;
using HvacCloud.Service.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Http.Resilience;
using Microsoft.Extensions.Logging;
using NodaTime;
using Polly;

namespace HvacCloud.Service.Alerts;

/// <param name="Address">The webhook; null where there is none.</param>
internal sealed record AlertSettings(Uri? Address)
{
    public const string Setting = "HVAC_ALERT_URL";

    /// <summary>About the wait after the first failed try. It doubles after each.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromSeconds(1);
}

/// <summary>
/// Tells the webhook of changes in the buildings' health. It runs on a timer of its own and only reads what planning writes, so
/// it holds up no plan. An alert is stored before it is sent, and forgotten only once it has been taken.
/// </summary>
internal sealed partial class HealthMonitor(
    AlertSettings settings,
    Webhook webhook,
    StorageAccount account,
    BuildingStore buildings,
    ActivityStore activity,
    IClock clock,
    ILogger<HealthMonitor> log)
{
    /// <summary>Longer than a delivery can take, so that no other instance sends the same alert meanwhile.</summary>
    public static readonly Duration RetryAfter = Duration.FromSeconds(50);

    private readonly EntityTable table = new(account.Tables, StorageNames.Alerts);

    /// <summary>Looks at the whole fleet, in three listings. It is safe to run twice at once.</summary>
    public async Task CheckAsync(CancellationToken cancel)
    {
        if (settings.Address is null)
            return;

        // A failure ends the round, since the webhook is likely down. Whoever was tried last goes last in the next round.
        foreach (var (building, _) in (await ObserveAsync(cancel)).OrderBy(waiting => waiting.State.NextTry))
        {
            if (!await DeliverAsync(building, cancel))
                return;
        }
    }

    /// <returns>The buildings that have alerts to send.</returns>
    private async Task<List<(BuildingRef Building, AlertState State)>> ObserveAsync(CancellationToken cancel)
    {
        // Listed first, so that a state without a building is that of a deleted one.
        var states = await table.QueryAsync($"PartitionKey gt {""}", cancel).ToDictionaryAsync(
            entity => new BuildingRef(entity.PartitionKey, entity.RowKey), JsonEntity.Read<AlertState>, null, cancel);
        var (activities, now) = (await activity.ReadAllAsync(cancel), clock.GetCurrentInstant());

        List<(BuildingRef, AlertState)> waiting = [];
        await foreach (var building in buildings.ListAsync(cancel))
        {
            var status = activities.GetValueOrDefault(building.Ref, new()).StatusOf(building, now);
            var state = states.Remove(building.Ref, out var stored) ? stored : new();
            if (state.Observe(building.Ref.Id, status, now) != state)
                (_, state) = await ChangeAsync(building.Ref, latest => latest.Observe(building.Ref.Id, status, now), cancel);
            if (state.Unsent.Count > 0)
                waiting.Add((building.Ref, state));
        }

        foreach (var deleted in states.Keys)
            await table.DeleteAsync(deleted.Id, deleted.Generation, cancel);
        return waiting;
    }

    /// <summary>Sends a building's alerts in their order, unless they are not due.</summary>
    /// <returns>False where the webhook failed.</returns>
    private async Task<bool> DeliverAsync(BuildingRef building, CancellationToken cancel)
    {
        while (true)
        {
            var now = clock.GetCurrentInstant();
            bool IsDue(AlertState? state) => state is { Unsent.Count: > 0 } && !(state.NextTry > now);
            var (claimed, _) = await ChangeAsync(
                building, state => IsDue(state) ? state with { NextTry = now + RetryAfter } : state, cancel);
            if (!IsDue(claimed))
                return true;

            var alert = claimed!.Unsent[0];
            if (await webhook.PostAsync(alert, cancel) is { } failure)
            {
                LogFailure(alert.Building, failure);
                return false;
            }

            // Even while the service stops, or the alert would be sent again after its next start.
            await ChangeAsync(
                building,
                state => state with { Unsent = [.. state.Unsent.Where(other => other.Id != alert.Id)], NextTry = null },
                CancellationToken.None);
            LogSent(alert.Text);
        }
    }

    private Task<(AlertState? Before, AlertState After)> ChangeAsync(
        BuildingRef building, Func<AlertState, AlertState> change, CancellationToken cancel) =>
        table.ChangeAsync<AlertState>(building.Id, building.Generation, state => change(state ?? new()), cancel);

    [LoggerMessage(LogLevel.Information, "Alerted: {Text}")]
    private partial void LogSent(string text);

    [LoggerMessage(LogLevel.Warning, "The alert for {BuildingId} was not taken, and will be sent again: {Cause}")]
    private partial void LogFailure(string buildingId, string cause);
}

/// <summary>Posts alerts. A webhook's address is its secret, so nothing here logs it.</summary>
internal sealed class Webhook(IHttpClientFactory clients, AlertSettings settings)
{
    public static void AddTo(IServiceCollection services) => services
        .AddSingleton<Webhook>()
        .AddHttpClient(nameof(Webhook))

        // A redirect would turn the POST into a GET that seems to succeed.
        .ConfigurePrimaryHttpMessageHandler(() => new SocketsHttpHandler { AllowAutoRedirect = false })
        .RemoveAllLoggers()
        .AddResilienceHandler("webhook", (pipeline, context) => pipeline
            .AddTimeout(TimeSpan.FromSeconds(30))
            .AddRetry(new HttpRetryStrategyOptions
            {
                MaxRetryAttempts = 2,
                Delay = context.ServiceProvider.GetRequiredService<AlertSettings>().Pause,
            }));

    /// <returns>Why the alert was not taken, or null if it was.</returns>
    public async Task<string?> PostAsync(Alert alert, CancellationToken cancel)
    {
        // With a length, since not every receiver takes a body in chunks.
        using var http = clients.CreateClient(nameof(Webhook));
        using var request = new HttpRequestMessage(HttpMethod.Post, settings.Address)
        {
            Content = new StringContent(
                JsonSerializer.Serialize(alert, ProductJson.Compact), new MediaTypeHeaderValue("application/json")),
        };
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel);
            return response.IsSuccessStatusCode ? null : $"the webhook answered {(int)response.StatusCode}";
        }
        catch (Exception exception) when (exception is HttpRequestException or ExecutionRejectedException)
        {
            return exception.Message;
        }
    }
}
