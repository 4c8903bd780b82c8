using System.Globalization;
using System.Net;
using System.Threading.RateLimiting;
using HvacCloud.Formats.Buildings;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Http.Resilience;
using Polly;

namespace HvacCloud.Service.Weather;

/// <summary>Where forecasts are fetched from, and how long a slot may wait for one.</summary>
/// <param name="Endpoint">
/// Open-Meteo's forecast endpoint, or one that answers as it does. Its query, such as a key, is kept.
/// </param>
internal sealed record WeatherSettings(Uri Endpoint)
{
    public const string Setting = "HVAC_WEATHER_URL";
    public const string KeySetting = "HVAC_WEATHER_KEY";

    public TimeSpan TryTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>About the wait after the first failed try. It doubles after each.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <exception cref="Formats.InputException">A setting is wrong.</exception>
    public static WeatherSettings FromConfiguration(IConfiguration configuration)
    {
        // A subscription's key is good only on the customers' host.
        var key = configuration.Secret(KeySetting);
        var url = configuration.Address(Setting) ?? new($"https://{(key is null ? "api" : "customer-api")}.open-meteo.com");
        url = url.AbsolutePath == "/" ? new UriBuilder(url) { Path = "/v1/forecast" }.Uri : url;
        return new(key is null ? url : Append(url, $"apikey={Uri.EscapeDataString(key)}"));
    }

    /// <summary>
    /// Four days cover the longest horizon, with a day to spare for an outage; yesterday serves a slot in the past.
    /// </summary>
    public Uri AddressOf(WeatherLocation place) => Append(Endpoint, string.Create(
        CultureInfo.InvariantCulture,
        $"latitude={place.Latitude:0.######}&longitude={place.Longitude:0.######}"
        + $"&hourly=temperature_2m,relative_humidity_2m,shortwave_radiation&timezone=GMT&past_days=1&forecast_days=4"));

    private static Uri Append(Uri url, string query) =>
        new UriBuilder(url) { Query = url.Query.Length > 1 ? $"{url.Query}&{query}" : query }.Uri;
}

/// <summary>Calls Open-Meteo, at a pace that it takes.</summary>
internal sealed class WeatherClient(IHttpClientFactory clients, WeatherSettings settings)
{
    private const int LargestAnswerBytes = 4 << 20;

    /// <summary>Open-Meteo's free service takes 600 calls a minute.</summary>
    private const int CallsPerSecond = 8;

    public static void AddTo(IServiceCollection services) => services
        .AddSingleton<WeatherClient>()
        .AddHttpClient(
            nameof(WeatherClient),
            http => (http.Timeout, http.MaxResponseContentBufferSize) = (TimeSpan.FromMinutes(1), LargestAnswerBytes))
        .ConfigurePrimaryHttpMessageHandler(() => new SocketsHttpHandler { AutomaticDecompression = DecompressionMethods.All })
        .RemoveAllLoggers()
        .AddResilienceHandler("weather", (pipeline, context) =>
        {
            var settings = context.ServiceProvider.GetRequiredService<WeatherSettings>();
            var pace = new TokenBucketRateLimiter(new()
            {
                TokenLimit = CallsPerSecond,
                TokensPerPeriod = CallsPerSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                QueueLimit = int.MaxValue,
            });
            context.OnPipelineDisposed(pace.Dispose);

            // Once the feed is down or the quota is spent, the rest of a fleet neither waits for it nor adds to the count.
            pipeline
                .AddCircuitBreaker(new HttpCircuitBreakerStrategyOptions
                {
                    MinimumThroughput = 4,
                    FailureRatio = 0.5,
                    SamplingDuration = TimeSpan.FromMinutes(2),
                    BreakDuration = TimeSpan.FromMinutes(1),
                })
                .AddTimeout(settings.TryTimeout * 4)
                .AddRetry(new HttpRetryStrategyOptions { MaxRetryAttempts = 2, Delay = settings.Pause })
                .AddRateLimiter(pace)
                .AddTimeout(settings.TryTimeout);
        });

    /// <returns>The answer, as Open-Meteo's JSON.</returns>
    public async Task<byte[]> FetchAsync(WeatherLocation place, CancellationToken cancel)
    {
        using var http = clients.CreateClient(nameof(WeatherClient));
        using var response = await http.GetAsync(settings.AddressOf(place), cancel);
        return await response.EnsureSuccessStatusCode().Content.ReadAsByteArrayAsync(cancel);
    }
}
