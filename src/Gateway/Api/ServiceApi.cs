using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace HvacCloud.Gateway.Api;

/// <summary>A request failed. The message is a clause.</summary>
/// <param name="status">Null unless the service itself refused it, and not a proxy or a portal on the way.</param>
internal sealed class ServiceException(string cause, HttpStatusCode? status = null) : Exception(cause)
{
    public HttpStatusCode? Status => status;

    public bool IsAboutKeyOrBuilding =>
        status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden or HttpStatusCode.NotFound;

    /// <summary>Whether the route is not there, so that asking again will not help.</summary>
    public bool IsLasting { get; init; }
}

/// <summary>One building's routes.</summary>
/// <param name="http">Carries the key, and follows no redirect.</param>
/// <param name="address">The building's own.</param>
/// <remarks>Every task fails with <see cref="ServiceException"/>.</remarks>
internal sealed class ServiceApi(HttpClient http, string address)
{
    private const int MostAnswerBytes = 64 << 20;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = System.Text.Json.Serialization.JsonIgnoreCondition.WhenWritingNull,
    };

    public string Address => address;

    /// <summary>Longer than the service waits for its storage.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(45);

    public async Task<BuildingEquipment> GetEquipmentAsync(CancellationToken cancel) =>
        (await GetAsync<BuildingEquipment>("", cancel)).Body is { Zones: not null } equipment
            ? equipment
            : throw new ServiceException("its answer is no building") { IsLasting = true };

    /// <param name="peek">Whether to look without counting as the gateway's poll.</param>
    /// <returns>The answer, and the time by the service's clock.</returns>
    public Task<(SetpointsAnswer Body, DateTimeOffset? Date)> GetSetpointsAsync(bool peek, CancellationToken cancel) =>
        GetAsync<SetpointsAnswer>(peek ? "/setpoints?peek=true" : "/setpoints", cancel);

    public Task PostRowsAsync(string route, IEnumerable<JsonObject> rows, CancellationToken cancel) =>
        SendAsync(HttpMethod.Post, $"/{route}", rows, cancel);

    public Task PutFaultsAsync(string gateway, IEnumerable<Fault> faults, CancellationToken cancel) =>
        SendAsync(HttpMethod.Put, $"/gateways/{gateway}/faults", new { faults }, cancel);

    private static async Task<ServiceException> FailureAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        var status = $"it answers {(int)response.StatusCode} {response.ReasonPhrase}";
        var isLasting = response.StatusCode is HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed;
        if (response.Content.Headers.ContentType?.MediaType != "application/problem+json")
            return new($"{status}, and not as HvacCloud does") { IsLasting = isLasting };

        var problem = await response.Content.ReadFromJsonAsync<Problem>(Json, cancel);
        return new($"{status}: {problem?.Detail?.TrimEnd('.')}", response.StatusCode) { IsLasting = isLasting };
    }

    private async Task<(T Body, DateTimeOffset? Date)> GetAsync<T>(string route, CancellationToken cancel)
    {
        var (content, date) = await SendAsync(HttpMethod.Get, route, null, cancel);
        try
        {
            return (JsonSerializer.Deserialize<T>(content, Json) ?? throw new JsonException("It is null."), date);
        }
        catch (JsonException exception)
        {
            throw new ServiceException($"its answer cannot be read: {exception.Message.TrimEnd('.')}");
        }
    }

    private async Task<(byte[] Content, DateTimeOffset? Date)> SendAsync(
        HttpMethod method, string route, object? body, CancellationToken cancel)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        patience.CancelAfter(Timeout);
        using var request = new HttpRequestMessage(method, address + route)
        {
            Content = body is null
                ? null
                : new StringContent(JsonSerializer.Serialize(body, Json), Encoding.UTF8, "application/json"),
        };
        try
        {
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, patience.Token);
            await response.Content.LoadIntoBufferAsync(MostAnswerBytes, patience.Token);

            // A network's sign-in page answers 200 too, and must not pass for "the rows are stored".
            return response.IsSuccessStatusCode && response.Content.Headers.ContentType?.MediaType != "text/html"
                ? (await response.Content.ReadAsByteArrayAsync(patience.Token), response.Headers.Date)
                : throw await FailureAsync(response, patience.Token);
        }
        catch (Exception exception) when (exception is HttpRequestException or IOException or JsonException)
        {
            throw new ServiceException($"it cannot be reached: {exception.GetBaseException().Message.TrimEnd('.')}");
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new ServiceException("it does not answer in time");
        }
    }

    private sealed record Problem(string? Detail);
}
