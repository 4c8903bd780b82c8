using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>One row of any table, with its values in the units that the table's own column names carry.</summary>
/// <param name="Key">The zone's or the AHU's id; empty in a table that has no key.</param>
/// <param name="Values">One for each column: null where the row holds none, and NaN for a reading that is no number.</param>
internal sealed record Row(Instant Time, string Key, double?[] Values)
{
    public double? this[Column column] => Values[column.Index];
}

/// <summary>Walks rows by time without making objects of them all at once, as sorting a <see cref="RowTable"/> would.</summary>
internal static class RowOrder
{
    /// <summary>Rows of one time keep their order.</summary>
    public static IEnumerable<Row> InTimeOrder(this IEnumerable<Row> rows) => rows is RowTable table
        ? table.TimeOrder().Select(index => table[index])
        : rows.OrderBy(row => row.Time.ToUnixTimeTicks());

    /// <summary>A table's rows from some time before its newest one on.</summary>
    public static IReadOnlyList<Row> Newest(this IReadOnlyList<Row> rows, TableSchema schema, Duration period)
    {
        var (from, newest) = (rows.Max(row => (Instant?)row.Time) - period, new RowTable(schema));
        foreach (var row in rows.Where(row => row.Time >= from))
            newest.Add(row.Time, row.Key, row.Values);
        return newest;
    }

    /// <summary>For each time that any of some tables has, the rows there, each with its table's position.</summary>
    public static IEnumerable<List<(int Table, Row Row)>> ByTime(params IEnumerable<IEnumerable<Row>> tables)
    {
        var ahead =
            tables.Select(rows => rows.InTimeOrder().GetEnumerator()).Index().Where(next => next.Item.MoveNext()).ToList();
        while (ahead.Count > 0)
        {
            var (time, group) = (ahead.Min(next => next.Item.Current.Time), new List<(int, Row)>());
            ahead.RemoveAll(next =>
            {
                while (next.Item.Current.Time == time)
                {
                    group.Add((next.Index, next.Item.Current));
                    if (!next.Item.MoveNext())
                        return true;
                }

                return false;
            });
            yield return group;
        }
    }
}

/// <summary>A building's tables. Rows come in any order, and no two in a table share a time and a key.</summary>
internal sealed record BuildingTables(
    IReadOnlyList<Row> Site, IReadOnlyList<Row> Zones, IReadOnlyList<Row> Measurements, IReadOnlyList<Row> Ahus)
{
    public IReadOnlyList<Row> Meters { get; init; } = [];

    public IReadOnlyList<DemandResponseEvent> Events { get; init; } = [];

    /// <summary>What has been learned from such tables.</summary>
    public Buildings.LearnedModel? Learned { get; init; }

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
