using System.Net;
using HvacCloud.Formats;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using Microsoft.Extensions.Logging;

namespace HvacCloud.Service.Weather;

/// <summary>
/// Fetches the forecast of a building that gives its place. It is the one call that the service makes to the outside.
/// </summary>
internal sealed partial class WeatherFeed(WeatherSettings settings, RowStore rows, ILogger<WeatherFeed> log) : IDisposable
{
    private const int LargestAnswerBytes = 4 << 20;

    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        AutomaticDecompression = DecompressionMethods.All,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
    })
    {
        Timeout = settings.TryTimeout,
        MaxResponseContentBufferSize = LargestAnswerBytes,
    };

    /// <summary>Stores a fresh forecast. Where none can be had, it logs why and leaves the last good one in the store.</summary>
    public async Task RefreshAsync(StoredBuilding building, CancellationToken cancel)
    {
        if (building.Config.Weather is not { } place)
            return;

        for (var tries = 1; ; tries++)
        {
            try
            {
                await rows.MergeFetchedAsync(building.Ref, await FetchAsync(settings.AddressOf(place), cancel), cancel);
                return;
            }
            catch (Exception exception) when (IsTheFeeds(exception) && !cancel.IsCancellationRequested)
            {
                if (tries == settings.Tries || !MayPass(exception))
                {
                    LogFailure(building.Ref.Id, tries, exception.Message);
                    return;
                }
            }

            await Task.Delay(settings.Pause * (1 << (tries - 1)), cancel);
        }
    }

    public void Dispose() => http.Dispose();

    private async Task<IReadOnlyList<Row>> FetchAsync(Uri address, CancellationToken cancel)
    {
        // This buffers the whole answer, within both the time-out and the limit on its size.
        using var response = await http.GetAsync(address, cancel);
        var answer = await response.EnsureSuccessStatusCode().Content.ReadAsStreamAsync(cancel);
        return OpenMeteo.ReadJson(answer, "the weather service's answer");
    }

    private static bool IsTheFeeds(Exception exception) =>
        exception is HttpRequestException or OperationCanceledException or IOException or InvalidDataException or InputException;

    // A refusal of the request itself would only be repeated.
    private static bool MayPass(Exception exception) => exception is not HttpRequestException
    {
        StatusCode: >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError
            and not (HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests),
    };

    [LoggerMessage(LogLevel.Warning, "No fresh weather for {BuildingId} after {Tries} tries; the last one stands: {Cause}")]
    private partial void LogFailure(string buildingId, int tries, string cause);
}
