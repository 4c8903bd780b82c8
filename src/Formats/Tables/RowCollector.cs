using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>The rules for a table's rows that hold whether they come as CSV or as JSON.</summary>
internal sealed class RowCollector(string place, TableSchema schema, DateTimeZone? zone, Action<string>? warn)
{
    private readonly Timeline timeline = new(place, zone);
    private readonly RowTable rows = new(schema);
    private readonly ChunkedList<int> lines = new();

    /// <summary>A value as its column holds it. A forecast must be a sane number; a reading may be anything.</summary>
    /// <param name="written">The value as the user wrote it.</param>
    public double? Check(Column column, double? value, string written, long line) => (value, column.Forecast) switch
    {
        (double.NaN, not null) => throw new InputException(
            place, line, $"{column.Name} is {Spelling.Quote(written)}, which is not a finite number. "
                + "Leave it empty if it is unknown."),
        ({ } number, { } bounds) when !bounds.Contains(number) => throw new InputException(
            place, line, $"{column.Name} is {Numbers.Format(number)}, but must be {bounds}."),
        _ when SafeBand.Objection(column, value) is { } cause => throw new InputException(place, line, cause),
        ( > 0, _) when column.Measure == Measure.State => 1,
        _ => value,
    };

    public void Add(long line, Stamp stamp, string key, double?[] values)
    {
        if (ZoneTable.HasCrossedBand(schema, values))
            throw new InputException(place, line, $"{ZoneTable.MinTempC.Name} is above {ZoneTable.MaxTempC.Name}.");
        rows.Add(timeline.Add(stamp, key, rows.Count, line) ?? default, key, values);
        lines.Add((int)line);
    }

    /// <summary>Each row as it was added.</summary>
    public RowTable Resolve()
    {
        foreach (var (_, row, time) in timeline.Settle())
            rows.SetTime(row, time);
        return timeline.Doubts.MinBy(doubt => doubt.Row) is { } first ? throw first.Error() : rows;
    }

    /// <summary>The rows, with those that share a time and a key made one.</summary>
    public RowTable Finish()
    {
        if (Resolve().MergeDuplicates() is { Count: > 0 and var count } conflicts)
        {
            warn?.Invoke($"{place}, line {lines[conflicts.Min()]}: this row is a duplicate of an earlier one, with other values. "
                + $"The later values are used{(count > 1 ? $", here and in {count - 1} more rows" : "")}.");
        }

        return rows;
    }
}
