using HvacCloud.Control.Savings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service;

/// <summary>Works savings out from the stored rows, and keeps each building's headline where the fleet's list finds it.</summary>
internal sealed class FleetSavings(BuildingStore buildings, RowStore rows, ActivityStore activity, IClock clock) : IDisposable
{
    /// <summary>Savings are judged by the day.</summary>
    private static readonly Duration Fresh = Duration.FromDays(1);

    /// <summary>A baseline lies within a year of the judged days, and a day's weather begins on the day before.</summary>
    private static readonly Duration Reach = Duration.FromDays(369);

    /// <summary>Years of rows take memory and a core, which plans need more.</summary>
    private readonly SemaphoreSlim turn = new(1);

    public async Task<SavingsResult> JudgeAsync(StoredBuilding building, SavingsPeriod period, CancellationToken cancel)
    {
        await turn.WaitAsync(cancel);
        try
        {
            var now = clock.GetCurrentInstant();
            var meters = await ReadAsync(MeterTable.Schema, period.From - Reach, period.To + Reach);
            var day = Duration.FromDays(1);
            var site = meters.Count > 0 ? await ReadAsync(SiteTable.Schema, meters[0].Time - 2 * day, meters[^1].Time + day) : [];
            var result = await Task.Factory.StartNew(
                () => SavingsAnalysis.Of(building.Config, meters, site, period),
                cancel,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            if (period == default && meters.Count > 0)
                await activity.RecordSavingsAsync(building.Ref, SavingsSummary.Of(result, now), cancel);
            return result;
        }
        finally
        {
            turn.Release();
        }

        ValueTask<List<Row>> ReadAsync(TableSchema table, Instant? from, Instant? to) =>
            rows.ReadAsync(building, table, from, to, cancel).ToListAsync(cancel);
    }

    /// <summary>Stalest first, so that a round which runs out of time goes on where it stopped.</summary>
    public async Task RenewAsync(CancellationToken cancel)
    {
        var now = clock.GetCurrentInstant();
        var due = (await activity.ReadAllAsync(cancel))
            .Where(known => known.Value.HasNewMeters && !(known.Value.Savings?.At + Fresh > now))
            .OrderBy(known => known.Value.Savings?.At);

        // One building's failure must not keep the rest stale for ever.
        List<Exception> failures = [];
        foreach (var (known, _) in due)
        {
            try
            {
                if (await buildings.FindAsync(known, cancel) is { } building)
                    await JudgeAsync(building, default, cancel);
            }
            catch (Exception exception) when (!cancel.IsCancellationRequested)
            {
                failures.Add(new InvalidOperationException($"{known.Id}: {exception.Message}", exception));
            }
        }

        if (failures.Count > 0)
            throw new AggregateException(failures);
    }

    public void Dispose() => turn.Dispose();
}
