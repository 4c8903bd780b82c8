using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using Microsoft.Extensions.Logging;
using NodaTime;
using Polly;

namespace HvacCloud.Service.Weather;

/// <summary>
/// Keeps a forecast in the site's table of each building that gives its place. The buildings in one cell of a grid share one
/// forecast, by way of storage, so that every instance does. Where none can be had, the last good one stands.
/// </summary>
internal sealed partial class WeatherFeed(
    WeatherClient client, StorageAccount account, BuildingStore buildings, RowStore rows, IClock clock, ILogger<WeatherFeed> log)
    : IDisposable
{
    /// <summary>About 5 km, which is as fine as most weather models are.</summary>
    private const double CellDegrees = 0.05;

    private const string Partition = "weather";
    private const string CopyKey = "forecast";

    private static readonly Duration RenewalPeriod = Duration.FromHours(2);

    /// <summary>Longer than the renewal's period and a slot, so that a plan fetches only where renewal has not.</summary>
    private static readonly Duration OldestForPlan = Duration.FromHours(3);

    private readonly JsonBlobs forecasts = new(account.Blobs, StorageNames.Weather);

    /// <summary>Open-Meteo serves an address one call at a time, and refuses more than a few that wait.</summary>
    private readonly SemaphoreSlim oneCall = new(1);

    /// <summary>Sees to it that a building has a forecast fresh enough to plan on.</summary>
    public Task RefreshAsync(StoredBuilding building, CancellationToken cancel) =>
        UpdateAsync(building, _ => clock.GetCurrentInstant() - OldestForPlan, cancel);

    /// <summary>Renews the forecasts that are due, between ticks, so that no plan waits for one.</summary>
    public async Task RenewFleetAsync(CancellationToken cancel)
    {
        // In a new order each time, so that a round which runs out of time does not always leave out the same buildings.
        var fleet = await buildings.ListAsync(cancel)
            .Where(building => building.FetchesWeather && building.Mode != ControlMode.Off).Shuffle().ToListAsync(cancel);
        await Parallel.ForEachAsync(
            fleet,
            new ParallelOptions { MaxDegreeOfParallelism = 4, CancellationToken = cancel },
            async (listed, token) =>
            {
                if (await buildings.FindAsync(listed.Ref, token) is { } building)
                    await UpdateAsync(building, LastRenewalTime, token);
            });
    }

    public void Dispose() => oneCall.Dispose();

    private static string CellOf(WeatherLocation place) => string.Create(
        CultureInfo.InvariantCulture,
        $"{(int)Math.Round(place.Latitude / CellDegrees)}_{(int)Math.Round(place.Longitude / CellDegrees)}");

    private static IReadOnlyList<Row> RowsOf(byte[] answer) =>
        OpenMeteo.ReadJson(new MemoryStream(answer), "the weather service's answer");

    /// <summary>Each cell falls due at its own time in the period, which spreads a fleet's calls evenly.</summary>
    private Instant LastRenewalTime(string cell)
    {
        var (now, phase) = (clock.GetCurrentInstant(), BitConverter.ToUInt32(SHA256.HashData(Encoding.ASCII.GetBytes(cell))));
        return now - Duration.FromSeconds((now.ToUnixTimeSeconds() + phase) % (long)RenewalPeriod.TotalSeconds + 1);
    }

    /// <param name="freshAfter">For a cell, the time after which its forecast must have been fetched.</param>
    private async Task UpdateAsync(StoredBuilding building, Func<string, Instant> freshAfter, CancellationToken cancel)
    {
        if (building.Config.Weather is not { } place)
            return;

        var (table, cell) = (new EntityTable(account, building.Ref), CellOf(place));
        var copy = await table.FindAsync(Partition, CopyKey, cancel) is { } entity ? JsonEntity.Read<Copy>(entity) : null;
        if (copy?.Cell == cell && copy.FetchedAt > freshAfter(cell))
            return;

        var forecast = await FindOrFetchAsync(place, freshAfter(cell), cancel);
        if (forecast is not null && copy != new Copy(cell, forecast.FetchedAt))
        {
            await rows.MergeFetchedAsync(building.Ref, RowsOf(forecast.Answer), cancel);
            await table.MergeAsync([JsonEntity.From(Partition, CopyKey, new Copy(cell, forecast.FetchedAt))], cancel);
        }
    }

    private async Task<Forecast?> FindOrFetchAsync(WeatherLocation place, Instant freshAfter, CancellationToken cancel)
    {
        var blob = $"{CellOf(place)}.json";
        var stored = await forecasts.FindAsync<Forecast>(blob, cancel);
        if (stored?.Value.FetchedAt > freshAfter)
            return stored.Value;

        await oneCall.WaitAsync(cancel);
        try
        {
            // A neighbour may have fetched it meanwhile.
            stored = await forecasts.FindAsync<Forecast>(blob, cancel);
            if (stored?.Value.FetchedAt > freshAfter)
                return stored.Value;

            // For the building's own place, not the cell's middle: Open-Meteo corrects for the height of the ground there.
            var fetched = new Forecast(clock.GetCurrentInstant(), await client.FetchAsync(place, cancel));
            _ = RowsOf(fetched.Answer);
            await forecasts.TryWriteAsync(blob, fetched, stored?.ETag, summary: null, cancel);
            return fetched;
        }
        catch (Exception exception) when (IsTheFeeds(exception) && !cancel.IsCancellationRequested)
        {
            LogFailure(place.Latitude, place.Longitude, exception.Message);
            return stored?.Value;
        }
        finally
        {
            oneCall.Release();
        }
    }

    private static bool IsTheFeeds(Exception exception) => exception
        is HttpRequestException or ExecutionRejectedException or OperationCanceledException or InvalidDataException
        or InputException;

    [LoggerMessage(LogLevel.Warning, "No fresh weather for {Latitude}, {Longitude}; the last one stands: {Cause}")]
    private partial void LogFailure(double latitude, double longitude, string cause);

    /// <summary>A cell's forecast. Only an answer that can be read is kept.</summary>
    private sealed record Forecast(Instant FetchedAt, byte[] Answer);

    /// <summary>Which forecast a building's rows were last copied from.</summary>
    private sealed record Copy(string Cell, Instant FetchedAt);
}
