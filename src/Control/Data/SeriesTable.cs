using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Data;

/// <summary>One table as a <see cref="Series"/> for each key and column.</summary>
internal sealed class SeriesTable
{
    private readonly Dictionary<string, int> indexByKey = new(StringComparer.Ordinal);
    private readonly Series[][] series;
    private readonly Column[] endedByBlank;

    /// <param name="endedByBlank">Columns whose value ends at the key's next row, even if blank there; blanks become NaN.</param>
    public SeriesTable(TableSchema schema, IEnumerable<string> keys, Duration step, params Column[] endedByBlank)
    {
        foreach (var key in keys)
            indexByKey.Add(key, indexByKey.Count);

        this.endedByBlank = endedByBlank;
        series = new Series[indexByKey.Count][];
        for (var key = 0; key < series.Length; key++)
            series[key] = [.. schema.Columns.Select(_ => new Series(step.BclCompatibleTicks))];
    }

    private SeriesTable(SeriesTable other, int[] order)
    {
        var keys = other.indexByKey.ToDictionary(entry => entry.Value, entry => entry.Key);
        indexByKey = order.Index().ToDictionary(entry => keys[entry.Item], entry => entry.Index);
        series = Array.ConvertAll(order, key => other.series[key]);
        (endedByBlank, First, Last) = (other.endedByBlank, other.First, other.Last);
    }

    public Series this[int key, Column column] => series[key][column.Index];

    /// <summary>The time of the oldest row; null in an empty table.</summary>
    public Instant? First { get; private set; }

    /// <summary>The time of the newest row.</summary>
    public Instant? Last { get; private set; }

    /// <summary>The same series under other indices.</summary>
    /// <param name="order">For each new index, the old one.</param>
    public SeriesTable Reordered(int[] order) => new(this, order);

    /// <summary>Adds rows in any order. Those of a zone or an AHU that the building no longer has are left out.</summary>
    public SeriesTable Add(IEnumerable<Row> rows)
    {
        foreach (var row in rows.InTimeOrder())
        {
            if (IndexOf(row.Key) is { } key)
                Add(key, row);
        }

        return this;
    }

    /// <inheritdoc cref="Series.ForgetBefore"/>
    public void ForgetBefore(Instant time)
    {
        foreach (var one in series.SelectMany(columns => columns))
            one.ForgetBefore(time.ToUnixTimeTicks());
    }

    private int? IndexOf(string key) =>
        indexByKey.TryGetValue(key, out var index) ? index : key.Length == 0 && series.Length == 1 ? 0 : null;

    private void Add(int key, Row row)
    {
        First = Instant.Min(First ?? row.Time, row.Time);
        Last = Instant.Max(Last ?? row.Time, row.Time);

        var ticks = row.Time.ToUnixTimeTicks();
        for (var column = 0; column < row.Values.Length; column++)
        {
            if (row.Values[column] is { } value)
                series[key][column].Set(ticks, value);
        }

        foreach (var column in endedByBlank)
        {
            if (row[column] is null)
                this[key, column].Set(ticks, double.NaN);
        }
    }
}
