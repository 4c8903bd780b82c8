using System.Net;
using System.Net.Http.Json;
using System.Text;
using HvacCloud.Cli.Terminal;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Api;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Http.Resilience;
using Polly;

namespace HvacCloud.Cli.Commands.Push;

/// <summary>
/// The calls that <c>push</c> makes. Each is safe to repeat, so one that finds the service busy is tried again.
/// </summary>
internal sealed class ServiceClient : IDisposable
{
    public const string KeySetting = "HVAC_KEY";

    private readonly string root;
    private readonly HttpClient http;

    private ServiceClient(string root, string key)
    {
        this.root = root;
        var retries = new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(new HttpRetryStrategyOptions { MaxRetryAttempts = 2, Delay = TimeSpan.FromSeconds(1) })
            .Build();

        // A redirect would drop the key, or turn a POST into a GET that seems to succeed.
        var sockets = new SocketsHttpHandler { AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(15) };
        http = new(new ResilienceHandler(retries) { InnerHandler = sockets })
        {
            DefaultRequestHeaders = { Authorization = new("Bearer", key) },
            Timeout = TimeSpan.FromMinutes(5),
        };
    }

    /// <exception cref="InputException">The address is none, or there is no key.</exception>
    public static ServiceClient For(string address, string place)
    {
        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw new InputException(place, $"'{address}' is not an address such as https://hvac.example.com.");
        if (Environment.GetEnvironmentVariable(KeySetting)?.Trim() is not { Length: > 0 } key)
            throw new InputException(KeySetting, "it is not set. Put the service's key in this environment variable.");
        if (key.Any(letter => letter is < ' ' or > '~'))
            throw new InputException(KeySetting, "it holds a character that no key has.");
        if (url is { Scheme: "http", IsLoopback: false })
            Output.Warn("the address is http, so the key travels unencrypted.");

        var path = url.AbsolutePath.TrimEnd('/');
        var prefix = path.EndsWith(HvacApi.Prefix, StringComparison.Ordinal) ? path : path + HvacApi.Prefix;
        return new($"{url.Scheme}://{url.Authority}{prefix}", key);
    }

    /// <summary>Carries the key, and follows no redirect.</summary>
    public HttpClient Http => http;

    public string AddressOf(string id) => $"{root}/buildings/{id}";

    public async Task<BuildingConfig?> FindBuildingAsync(string id, string place, CancellationToken cancellation)
    {
        using var response = await SendAsync(HttpMethod.Get, AddressOf(id), body: null, cancellation);
        if (response.StatusCode == HttpStatusCode.NotFound)
            return null;

        await CheckAsync(response, place, cancellation);
        return BuildingJson.Read(await response.Content.ReadAsStreamAsync(cancellation), AddressOf(id));
    }

    public async Task PutBuildingAsync(BuildingConfig config, string place, CancellationToken cancellation)
    {
        using var response = await SendAsync(
            HttpMethod.Put, AddressOf(config.Id), Text(BuildingJson.Write(config), "application/json"), cancellation);
        await CheckAsync(response, place, cancellation);
    }

    public async Task<LearnedModel?> FindModelAsync(string id, string place, CancellationToken cancellation)
    {
        using var response = await SendAsync(HttpMethod.Get, $"{AddressOf(id)}/model", body: null, cancellation);
        if (response.StatusCode == HttpStatusCode.NotFound)
            return null;

        await CheckAsync(response, place, cancellation);
        return LearnedModel.Read(await response.Content.ReadAsStreamAsync(cancellation), $"{AddressOf(id)}/model");
    }

    public async Task PutModelAsync(string id, LearnedModel model, string place, CancellationToken cancellation)
    {
        using var response = await SendAsync(
            HttpMethod.Put, $"{AddressOf(id)}/model", Text(model.Write(), "application/json"), cancellation);
        await CheckAsync(response, place, cancellation);
    }

    public async Task PostRowsAsync(string id, TableSchema table, string csv, string place, CancellationToken cancellation)
    {
        var address = $"{AddressOf(id)}/{RouteTable.Tables.Single(route => route.Table == table).Path}";
        using var response = await SendAsync(HttpMethod.Post, address, Text(csv, "text/csv"), cancellation);
        await CheckAsync(response, place, cancellation);
    }

    public async Task PutEventAsync(string id, DemandResponseEvent entry, string place, CancellationToken cancellation)
    {
        var address = $"{AddressOf(id)}/events/{Uri.EscapeDataString(entry.Id)}";
        var body = JsonContent.Create(entry, options: ProductJson.Compact);
        using var response = await SendAsync(HttpMethod.Put, address, body, cancellation);
        await CheckAsync(response, place, cancellation);
    }

    public void Dispose() => http.Dispose();

    private static StringContent Text(string text, string type) => new(text, Encoding.UTF8, type);

    private async Task<HttpResponseMessage> SendAsync(
        HttpMethod method, string address, HttpContent? body, CancellationToken cancellation)
    {
        try
        {
            using var request = new HttpRequestMessage(method, address) { Content = body };
            return await http.SendAsync(request, cancellation);
        }
        catch (Exception exception)
            when (exception is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new HttpRequestException($"{root} cannot be reached: {exception.Message} It is safe to push again.", exception);
        }
    }

    private async Task CheckAsync(HttpResponseMessage response, string place, CancellationToken cancellation)
    {
        var (status, type) = ((int)response.StatusCode, response.Content.Headers.ContentType?.MediaType);
        if (response.IsSuccessStatusCode && type == "application/json")
            return;
        if (type != "application/problem+json")
            throw new HttpRequestException(
                $"{root} answered {status} {response.ReasonPhrase}, and not as HvacCloud does. Is the address right?");

        var detail = (await response.Content.ReadFromJsonAsync<ProblemDetails>(cancellation))?.Detail;
        throw status switch
        {
            400 or 413 => new InputException(place, $"the service refused {detail}"),
            401 or 403 => new HttpRequestException($"The service refused the key in {KeySetting} ({status}). {detail}"),
            _ => new HttpRequestException($"The service answered {status} to {place}. {detail}"),
        };
    }
}
