using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>One row of any table, with its values in the units that the table's own column names carry.</summary>
/// <param name="Key">The zone's or the AHU's id; empty in a table that has no key.</param>
/// <param name="Values">One for each column: null where the row holds none, and NaN for a reading that is no number.</param>
internal sealed record Row(Instant Time, string Key, double?[] Values)
{
    public double? this[Column column] => Values[column.Index];
}

/// <summary>A building's tables. Rows come in any order, and no two in a table share a time and a key.</summary>
internal sealed record BuildingTables(
    IReadOnlyList<Row> Site, IReadOnlyList<Row> Zones, IReadOnlyList<Row> Measurements, IReadOnlyList<Row> Ahus)
{
    public IReadOnlyList<Row> Meters { get; init; } = [];

    public IReadOnlyList<DemandResponseEvent> Events { get; init; } = [];

    public IReadOnlyList<Row> this[TableSchema schema] =>
        schema == SiteTable.Schema ? Site
        : schema == ZoneTable.Schema ? Zones
        : schema == MeasurementTable.Schema ? Measurements
        : schema == AhuTable.Schema ? Ahus
        : Meters;

    public static BuildingTables From(Func<TableSchema, IReadOnlyList<Row>> rowsOf) =>
        new(rowsOf(SiteTable.Schema), rowsOf(ZoneTable.Schema), rowsOf(MeasurementTable.Schema), rowsOf(AhuTable.Schema))
        {
            Meters = rowsOf(MeterTable.Schema),
        };
}
