using System.ComponentModel;
using HvacCloud.Control.Gateway;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>
/// All that is overridden in one zone. Each value keeps the end that it was given, so that a later override of another value
/// neither cuts it short nor prolongs it.
/// </summary>
internal sealed record ZoneOverride(
    string Zone,
    double? FlowKgS,
    double? MinTempC,
    double? MaxTempC,
    [property: Description("When the last of the values ends.")] Instant Until,
    [property: Description("Only where the flow ends before `until`.")] Instant? FlowUntil = null,
    [property: Description("Only where minTempC ends before `until`.")] Instant? MinTempUntil = null,
    [property: Description("Only where maxTempC ends before `until`.")] Instant? MaxTempUntil = null)
{
    private (double? Value, Instant Until)[] Values =>
        [(FlowKgS, FlowUntil ?? Until), (MinTempC, MinTempUntil ?? Until), (MaxTempC, MaxTempUntil ?? Until)];

    public static ZoneOverride Of(Override entry) => new(entry.Zone, entry.FlowKgS, entry.MinTempC, entry.MaxTempC, entry.Until);

    /// <summary>What still lasts at a time, if anything.</summary>
    public ZoneOverride? At(Instant time) => Of([.. Values.Select(each => each.Until > time ? each : default)]);

    /// <summary>These values, and an earlier override's where this has none.</summary>
    public ZoneOverride Over(ZoneOverride? earlier) =>
        earlier is null ? this : Of([.. Values.Zip(earlier.Values, (own, old) => own.Value is null ? old : own)])!;

    /// <summary>
    /// One override for each end, with all that lasts until then. The latest is first, since of a zone's lasting overrides
    /// <see cref="Override.ByZone"/> takes the last.
    /// </summary>
    public IEnumerable<Override> ByEnd() =>
        from end in Values.Where(each => each.Value is not null).Select(each => each.Until).Distinct().OrderDescending()
        let lasting = At(end - Duration.Epsilon)!
        select new Override(Zone, lasting.FlowKgS, lasting.MinTempC, lasting.MaxTempC, end);

    private ZoneOverride? Of((double? Value, Instant Until)[] values)
    {
        Instant?[] ends = [.. values.Select(each => each.Value is null ? null : (Instant?)each.Until)];
        Instant? Early(int index) => ends[index] < ends.Max() ? ends[index] : null;
        return ends.Max() is { } last
            ? new(Zone, values[0].Value, values[1].Value, values[2].Value, last, Early(0), Early(1), Early(2))
            : null;
    }
}

/// <summary>A building's overrides: an entity for each zone, under the zone's number.</summary>
internal sealed class OverrideStore(StorageAccount account)
{
    private const string Partition = "overrides";

    /// <summary>Lays an override over what still lasts of the zone's earlier ones.</summary>
    /// <param name="check">Sees the two together, and may throw to refuse.</param>
    public async Task<(ZoneOverride? Before, ZoneOverride After)> PutAsync(
        StoredBuilding building, Override entry, Instant now, Action<ZoneOverride>? check, CancellationToken cancel)
    {
        var number = building.Zones.NumberOf(entry.Zone);
        var (before, after) = await new EntityTable(account, building.Ref).ChangeAsync<Stored>(
            Partition,
            KeyOf(number),
            stored =>
            {
                var merged = ZoneOverride.Of(entry).Over(stored?.Named(entry.Zone).At(now));
                check?.Invoke(merged);
                return Stored.Of(number, merged);
            },
            cancel);
        return (before?.Named(entry.Zone).At(now), after.Named(entry.Zone));
    }

    /// <returns>What still lasted, if anything.</returns>
    public async Task<ZoneOverride?> DeleteAsync(StoredBuilding building, string zone, Instant now, CancellationToken cancel)
    {
        var (table, key) = (new EntityTable(account, building.Ref), KeyOf(building.Zones.NumberOf(zone)));
        return await table.FindAsync(Partition, key, cancel) is { } entity && await table.DeleteAsync(Partition, key, cancel)
            ? JsonEntity.Read<Stored>(entity).Named(zone).At(now)
            : null;
    }

    /// <summary>What still lasts at a time, in the order of the zones' numbers.</summary>
    public IAsyncEnumerable<ZoneOverride> ListByZoneAsync(StoredBuilding building, Instant time, CancellationToken cancel) =>
        new EntityTable(account, building.Ref).QueryAsync($"PartitionKey eq {Partition}", cancel)
            .Select(JsonEntity.Read<Stored>)
            .Select(stored => building.Zones.NameOf(stored.ZoneNumber) is { } zone ? stored.Named(zone).At(time) : null)
            .OfType<ZoneOverride>();

    /// <summary>The same, as plans and setpoints take it: see <see cref="ZoneOverride.ByEnd"/>.</summary>
    public async Task<IReadOnlyList<Override>> ListAsync(StoredBuilding building, Instant time, CancellationToken cancel) =>
        await ListByZoneAsync(building, time, cancel).SelectMany(zone => zone.ByEnd()).ToListAsync(cancel);

    private static string KeyOf(int zoneNumber) => $"{zoneNumber:D6}";

    private sealed record Stored(
        int ZoneNumber,
        double? FlowKgS,
        double? MinTempC,
        double? MaxTempC,
        Instant Until,
        Instant? FlowUntil,
        Instant? MinTempUntil,
        Instant? MaxTempUntil)
    {
        public static Stored Of(int number, ZoneOverride zone) => new(
            number, zone.FlowKgS, zone.MinTempC, zone.MaxTempC, zone.Until, zone.FlowUntil, zone.MinTempUntil, zone.MaxTempUntil);

        public ZoneOverride Named(string zone) =>
            new(zone, FlowKgS, MinTempC, MaxTempC, Until, FlowUntil, MinTempUntil, MaxTempUntil);
    }
}
