using Azure.Storage.Blobs.Models;
using HvacCloud.Formats.Tables;
using Microsoft.Extensions.Configuration;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>How long rows, plans and histories are kept after they were stored.</summary>
internal sealed record Retention(Duration Period)
{
    public const string Setting = "HVAC_RETENTION_DAYS";

    private const double DefaultDays = 90;
    private const double ProofDays = 1_100;
    private const double MaxDays = 36_500;

    public static Retention FromConfiguration(IConfiguration configuration) =>
        new(Duration.FromDays(configuration.Amount(Setting, "days", MaxDays) ?? DefaultDays));

    /// <summary>The meters, the weather and the prices prove a saving, so no setting takes them within three years.</summary>
    public Duration Of(TableSchema table) =>
        table == MeterTable.Schema || table == SiteTable.Schema ? Duration.Max(Period, Duration.FromDays(ProofDays)) : Period;
}

/// <summary>What one purge removed.</summary>
internal sealed record Purged(int RowEntities, int Blobs, int Tables);

/// <summary>Removes what is past its retention, and what deleted buildings owned.</summary>
internal sealed class Purger(
    StorageAccount account,
    BuildingStore buildings,
    RowStore rows,
    EventStore events,
    ActivityStore activity,
    Retention retention,
    IClock clock)
{
    private const int DeletesAtOnce = 16;

    private readonly JsonBlobs slots = new(account.Blobs, StorageNames.Slots);

    /// <summary>
    /// Walks the whole account, so it is meant to run about once a day. It is safe to repeat, or to run twice at once.
    /// </summary>
    public async Task<Purged> PurgeAsync(CancellationToken cancel)
    {
        var now = clock.GetCurrentInstant();

        // A building's blob is written before anything that it owns. So what is listed first, and then has no building, is left
        // over.
        var tables = await account.Tables.QueryAsync(cancellationToken: cancel)
            .Select(table => table.Name).Where(StorageNames.IsBuildingTable).ToListAsync(cancel);
        var active = await activity.ReadAllAsync(cancel);
        var living = await buildings.ListAsync(cancel).Select(building => building.Ref).ToListAsync(cancel);

        var leftOver = tables.Except(living.Select(StorageNames.TableOf)).ToList();
        foreach (var table in leftOver)
            await account.Tables.DeleteTableAsync(table, cancel);
        foreach (var building in active.Keys.Except(living))
            await RemoveAsync(building, cancel);

        var entities = 0;
        foreach (var building in living)
        {
            entities += await rows.PurgeAsync(building, table => now - retention.Of(table), cancel);
            entities += await events.PurgeAsync(building, now - retention.Period, cancel);
        }

        var models = living.Select(ModelStore.BlobOf).ToHashSet();
        var old = slots.ListAsync("", cancel)
            .Where(blob => !models.Contains(blob.Name))
            .Where(blob => blob.Properties.LastModified < (now - LifeOf(blob)).ToDateTimeOffset());
        return new(entities, await DeleteAsync(old, cancel), leftOver.Count);
    }

    /// <summary>Removes all that a deleted building owned. If this is cut short, the next purge finishes it.</summary>
    public async Task RemoveAsync(BuildingRef building, CancellationToken cancel)
    {
        await account.Tables.DeleteTableAsync(StorageNames.TableOf(building), cancel);
        await DeleteAsync(slots.ListAsync(StorageNames.SlotsOf(building), cancel), cancel);
        await activity.DeleteAsync(building, cancel);
    }

    // Nothing reads an old carryover or an old request.
    private Duration LifeOf(BlobItem blob) => blob.Name.Split('/') is [_, _, PlanStore.Kind, _]
        ? retention.Period
        : Duration.Min(retention.Period, CarryoverStore.Life);

    private async Task<int> DeleteAsync(IAsyncEnumerable<BlobItem> blobs, CancellationToken cancel)
    {
        var deleted = 0;
        var options = new ParallelOptions { MaxDegreeOfParallelism = DeletesAtOnce, CancellationToken = cancel };
        await Parallel.ForEachAsync(blobs, options, async (blob, stop) =>
        {
            if (await slots.TryDeleteAsync(blob.Name, null, stop))
                Interlocked.Increment(ref deleted);
        });
        return deleted;
    }
}
