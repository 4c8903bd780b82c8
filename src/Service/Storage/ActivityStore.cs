using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>Keeps each building's <see cref="BuildingActivity"/> as rows and plans are stored, so that no status needs a scan.</summary>
internal sealed class ActivityStore(StorageAccount account, IClock clock)
{
    private readonly EntityTable table = new(account.Tables, StorageNames.Activity);

    public async Task<BuildingActivity> ReadAsync(BuildingRef building, CancellationToken cancel) =>
        await table.FindAsync(building.Id, building.Generation, cancel) is { } entity
            ? JsonEntity.Read<BuildingActivity>(entity)
            : new();

    /// <summary>The whole fleet's, at one request for each 1,000. A building that has done nothing is left out.</summary>
    public async Task<Dictionary<BuildingRef, BuildingActivity>> ReadAllAsync(CancellationToken cancel) =>
        await table.QueryAsync($"PartitionKey gt {""}", cancel).ToDictionaryAsync(
            entity => new BuildingRef(entity.PartitionKey, entity.RowKey), JsonEntity.Read<BuildingActivity>, null, cancel);

    public Task RecordRowsAsync(BuildingRef building, TableSchema schema, IReadOnlyList<Row> rows, CancellationToken cancel) =>
        rows.Count == 0 ? Task.CompletedTask
        : schema == MeasurementTable.Schema ? RecordMeasurementAsync(building, rows.Max(row => row.Time), cancel)
        : schema == SiteTable.Schema ? RecordForecastAsync(building, rows, cancel)
        : Task.CompletedTask;

    public Task RecordPlanAsync(BuildingRef building, Plan plan, CancellationToken cancel) => ChangeAsync(
        building,
        old => Stands(old.LastPlan?.Slot, plan.Slot) ? old : old with
        {
            LastPlan = PlanSummary.Of(plan),
            FailingSince = plan.Status == PlanStatus.Failed ? old.FailingSince ?? plan.Slot : null,
        },
        cancel);

    public Task RecordPollAsync(BuildingRef building, CancellationToken cancel)
    {
        var now = Now();
        return ChangeAsync(building, old => old with { LastPoll = now }, cancel);
    }

    public Task DeleteAsync(BuildingRef building, CancellationToken cancel) =>
        table.DeleteAsync(building.Id, building.Generation, cancel);

    private Task RecordMeasurementAsync(BuildingRef building, Instant newest, CancellationToken cancel)
    {
        var now = Now();
        return ChangeAsync(
            building,
            old => old with
            {
                FirstHeard = old.FirstHeard ?? now,
                LastHeard = now,
                LastMeasurement = Stands(old.LastMeasurement, newest) ? old.LastMeasurement : newest,
            },
            cancel);
    }

    private Task RecordForecastAsync(BuildingRef building, IReadOnlyList<Row> rows, CancellationToken cancel)
    {
        var times = rows.Where(row => row[SiteTable.OutdoorTempC] is not null).Select(row => row.Time).ToList();
        return ChangeAsync(
            building,
            old => old with { HasSiteRows = true, LastForecastTimes = [.. old.LastForecastTimes.Union(times).Order().TakeLast(2)] },
            cancel);
    }

    // The newer time stands, unless it lies well ahead of the clock: one stray date must not hide all that follows it.
    private bool Stands(Instant? stored, Instant arriving) =>
        stored > arriving && stored <= clock.GetCurrentInstant() + Duration.FromMinutes(30);

    // Whole seconds, so that most of a burst of requests find nothing left to write.
    private Instant Now() => Instant.FromUnixTimeSeconds(clock.GetCurrentInstant().ToUnixTimeSeconds());

    private async Task ChangeAsync(BuildingRef building, Func<BuildingActivity, BuildingActivity> change, CancellationToken cancel)
    {
        for (var tries = 1; ; tries++)
        {
            var before = await table.FindAsync(building.Id, building.Generation, cancel);
            var after = JsonEntity.From(
                building.Id, building.Generation, change(before is null ? new() : JsonEntity.Read<BuildingActivity>(before)));
            if ((before is not null && JsonEntity.SameValue(before, after)) || await table.TryWriteAsync(after, before?.ETag, cancel))
                return;
            await Contention.BackOffAsync(tries, cancel);
        }
    }
}
