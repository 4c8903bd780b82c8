using HvacCloud.Control.Savings;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>
/// Keeps each building's <see cref="BuildingActivity"/> as rows and plans are stored, so that no status needs a scan.
/// </summary>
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

    public async Task RecordRowsAsync(BuildingRef building, TableSchema schema, IReadOnlyList<Row> rows, CancellationToken cancel)
    {
        if (rows.Count > 0 && schema == MeasurementTable.Schema)
            await ChangeAsync(building, old => old.WithMeasurements(rows.Select(row => row.Time), Now()), cancel);
        else if (rows.Count > 0 && RowStore.IsForecast(schema))
            await ChangeAsync(building, old => old.WithForecast(schema, rows), cancel);
        else if (rows.Count > 0 && schema == MeterTable.Schema)
            await ChangeAsync(building, old => old with { HasNewMeters = true }, cancel);
    }

    public Task RecordPlanAsync(BuildingRef building, Plan plan, IReadOnlyList<Fault>? faults, CancellationToken cancel) =>
        ChangeAsync(building, old => old.WithPlan(plan, faults, Now()), cancel);

    public Task RecordEditAsync(StoredBuilding building, CancellationToken cancel) =>
        ChangeAsync(building.Ref, old => old.WithLayout(building.Config.Model, Now()), cancel);

    public Task<BuildingActivity> RecordPollAsync(BuildingRef building, CancellationToken cancel) =>
        ChangeAsync(building, old => old with { FirstPoll = old.FirstPoll ?? Now(), LastPoll = Now() }, cancel);

    public Task RecordLiveSlotAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        ChangeAsync(building, old => old with { LastLiveSlot = slot }, cancel);

    public Task RecordSavingsAsync(BuildingRef building, SavingsSummary savings, CancellationToken cancel) =>
        ChangeAsync(building, old => old with { Savings = savings, HasNewMeters = false }, cancel);

    public Task RecordRefitAsync(BuildingRef building, RefitSchedule refit, CancellationToken cancel) =>
        ChangeAsync(building, old => old with { Refit = refit }, cancel);

    public Task RecordReportAsync(BuildingRef building, GatewayReport report, CancellationToken cancel) =>
        ChangeAsync(building, old => old with { Gateways = report.Joining(old.Gateways) }, cancel);

    public Task DeleteAsync(BuildingRef building, CancellationToken cancel) =>
        table.DeleteAsync(building.Id, building.Generation, cancel);

    // Whole seconds, so that most of a burst of polls find nothing left to write.
    private Instant Now() => Instant.FromUnixTimeSeconds(clock.GetCurrentInstant().ToUnixTimeSeconds());

    private async Task<BuildingActivity> ChangeAsync(
        BuildingRef building, Func<BuildingActivity, BuildingActivity> change, CancellationToken cancel) =>
        (await table.ChangeAsync<BuildingActivity>(building.Id, building.Generation, old => change(old ?? new()), cancel)).After;
}
