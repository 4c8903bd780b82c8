using System.Globalization;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using Microsoft.Extensions.Configuration;

namespace HvacCloud.Service.Weather;

/// <summary>Where forecasts are fetched from, and how long a slot may wait for one.</summary>
/// <param name="Endpoint">
/// Open-Meteo's forecast endpoint, or one that answers as it does. Its query, such as a key, is kept.
/// </param>
internal sealed record WeatherSettings(Uri Endpoint)
{
    public const string Setting = "HVAC_WEATHER_URL";

    private const string ForecastPath = "/v1/forecast";

    public int Tries { get; init; } = 3;

    public TimeSpan TryTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>The wait after the first failed try. It doubles after each.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromMilliseconds(500);

    public static WeatherSettings FromConfiguration(IConfiguration configuration)
    {
        var text = configuration[Setting] is { Length: > 0 } given ? given : "https://api.open-meteo.com";
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
            throw new InputException(Setting, "it is not an http or https address");
        return new(url.AbsolutePath == "/" ? new UriBuilder(url) { Path = ForecastPath }.Uri : url);
    }

    /// <summary>
    /// Four days cover the longest horizon, with a day to spare for an outage; yesterday serves a slot in the past.
    /// </summary>
    public Uri AddressOf(WeatherLocation place)
    {
        var wanted = string.Create(
            CultureInfo.InvariantCulture,
            $"latitude={place.Latitude:0.######}&longitude={place.Longitude:0.######}"
            + $"&hourly=temperature_2m,relative_humidity_2m&timezone=GMT&past_days=1&forecast_days=4");
        return new UriBuilder(Endpoint) { Query = Endpoint.Query.Length > 1 ? $"{Endpoint.Query}&{wanted}" : wanted }.Uri;
    }
}
