using System.Diagnostics;
using System.Text.Json;
using HvacCloud.Control.Calibration;
using HvacCloud.Control.Data;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Learning;

/// <summary>Turns a queue message into a refitted model. It runs one at a time, so it never takes more than one core.</summary>
internal sealed class Refitter(
    BuildingStore buildings,
    RowStore rows,
    ModelStore models,
    ActivityStore activity,
    ChangeLog changes,
    PlanningMetrics metrics,
    IClock clock,
    ILogger<Refitter> log) : IDisposable
{
    /// <summary>A refit that keeps ending its process is left until the next day.</summary>
    private const int MostTries = 3;

    /// <summary>Of one table, a day's worth in memory: 500 zones, every five minutes.</summary>
    private const int MostRowsADay = 150_000;

    private static readonly Duration Day = Duration.FromDays(1);
    private static readonly int[] SpacingsMinutes = [1, 5, 10, 15];

    private readonly SemaphoreSlim turn = new(1);

    /// <summary>Handles a message. It is safe to repeat, and should be repeated if it throws.</summary>
    public async Task HandleAsync(string message, CancellationToken cancellation)
    {
        if (Parse(message) is not { } request)
        {
            metrics.CountUnreadableRequest();
            return;
        }

        await turn.WaitAsync(cancellation);
        try
        {
            await HandleAsync(request, clock.GetCurrentInstant(), cancellation);
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    private static RefitRequest? Parse(string message)
    {
        try
        {
            return JsonSerializer.Deserialize<RefitRequest>(message, StoredFormat.Json) is { Building.Id: not null } request
                ? request
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Where a day has too many rows, a key's rows of a few minutes become one, with their first values.</summary>
    private static IEnumerable<Row> Thinned(List<Row> day)
    {
        if (day.Count <= MostRowsADay)
            return day;

        var minutes = NodaConstants.MinutesPerDay * (double)day.DistinctBy(row => row.Key).Count() / MostRowsADay;
        var spacing = Duration.FromMinutes(SpacingsMinutes.FirstOrDefault(each => each >= minutes, 30));
        return day.GroupBy(row => (row.Key, Slots.Of(row.Time, spacing))).Select(near => near.Aggregate(
            (first, next) => first with { Values = [.. first.Values.Zip(next.Values, (kept, other) => kept ?? other)] }));
    }

    private async Task HandleAsync(RefitRequest request, Instant now, CancellationToken cancellation)
    {
        if (now > request.StartBy || await buildings.FindAsync(request.Building, cancellation) is not { } building)
            return;

        var known = await activity.ReadAsync(building.Ref, cancellation);
        if (known.LastMeasurement is not { } newest || (request.StartBy is not null && !known.Refit.IsDue(now)))
            return;

        await activity.RecordRefitAsync(building.Ref, known.Refit with { Tries = known.Refit.Tries + 1 }, cancellation);
        try
        {
            if (known.Refit.Tries < MostTries)
                await RefitAsync(building, Instant.Min(newest, now), cancellation);
            else
                Fail(building, $"It broke off {MostTries} times.");
        }
        catch (StorageUnavailableException)
        {
            throw;
        }
        catch (Exception exception) when (!cancellation.IsCancellationRequested)
        {
            Fail(building, exception.Message);
        }

        await activity.RecordRefitAsync(building.Ref, new(RefitQueue.NextAfter(now, building.Config)), cancellation);
    }

    private async Task RefitAsync(StoredBuilding building, Instant until, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var incumbent = await models.FindAsync(building.Ref, cancellation);
        var data = await ReadAsync(building, incumbent, until, cancellation);
        var fitted = await Task.Factory.StartNew(
            () => Learner.Refit(data, cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        // A model that was put, pinned or reset meanwhile stands.
        var (before, after) = await models.ChangeAsync(
            building.Ref, stored => ModelStamp.Of(stored) == ModelStamp.Of(incumbent) ? fitted : stored, cancellation);
        var outcome = after?.Version == before?.Version ? "kept" : "replaced";
        if (after?.Version != before?.Version)
            await changes.RecordAsync(building.Ref, Actor.Service, "refit-model", ModelStamp.Of(before), ModelStamp.Of(after));
        metrics.CountRefit(outcome);
        log.ModelRefitted(building.Ref.Id, outcome, Stopwatch.GetElapsedTime(began).TotalSeconds);
    }

    /// <summary>A day at a time, since rows take several times the memory of the series that they become.</summary>
    private async Task<BuildingData> ReadAsync(
        StoredBuilding building, LearnedModel? incumbent, Instant until, CancellationToken cancellation)
    {
        var data = BuildingData.Index(building.Config, BuildingTables.From(_ => []) with { Learned = incumbent });
        foreach (var table in TableSchema.All)
        {
            // A row holds for up to a day, and a forecast's next row says for how long.
            var (from, to) = (until - Learner.RefitPeriod - Day, RowStore.IsForecast(table) ? until + Day : until);
            var (day, reach) = (new List<Row>(), Slots.Of(from, Day) + Day);
            await foreach (var row in rows.ReadAsync(building, table, from, to, cancellation))
            {
                if (row.Time >= reach)
                {
                    data[table].Add(Thinned(day));
                    (day, reach) = ([], Slots.Of(row.Time, Day) + Day);
                }

                day.Add(row);
            }

            data[table].Add(Thinned(day));
        }

        return data;
    }

    private void Fail(StoredBuilding building, string reason)
    {
        metrics.CountRefit("failed");
        log.RefitFailed(building.Ref.Id, reason);
    }
}
