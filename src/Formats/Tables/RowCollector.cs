using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>The rules for a table's rows that hold whether they come as CSV or as JSON.</summary>
internal sealed class RowCollector(string place, TableSchema schema, DateTimeZone? zone, Action<string>? warn)
{
    private readonly Timeline timeline = new(place, zone);
    private readonly List<(long Line, string Key, double?[] Values)> pending = [];

    /// <summary>A value as its column holds it. A forecast must be a sane number; a reading may be anything.</summary>
    /// <param name="written">The value as the user wrote it.</param>
    public double? Check(Column column, double? value, string written, long line) => (value, column.Forecast) switch
    {
        (double.NaN, not null) => throw new InputException(
            place, line, $"{column.Name} is {Spelling.Quote(written)}, which is not a finite number. "
                + "Leave it empty if it is unknown."),
        ({ } number, { } bounds) when !bounds.Contains(number) => throw new InputException(
            place, line, $"{column.Name} is {Numbers.Format(number)}, but must be {bounds}."),
        ( > 0, _) when column.Measure == Measure.State => 1,
        _ => value,
    };

    public void Add(long line, Stamp stamp, string key, double?[] values)
    {
        if (ZoneTable.HasCrossedBand(schema, values))
            throw new InputException(place, line, $"{ZoneTable.MinTempC.Name} is above {ZoneTable.MaxTempC.Name}.");
        timeline.Add(stamp, key, line);
        pending.Add((line, key, values));
    }

    /// <summary>Each row as it was added, with its line.</summary>
    public IEnumerable<(long Line, Row Row)> Resolve() =>
        timeline.Resolve().Select((time, i) => (pending[i].Line, new Row(time, pending[i].Key, pending[i].Values)));

    /// <summary>The rows, with those that share a time and a key made one.</summary>
    public IReadOnlyList<Row> Finish()
    {
        var rows = new RowSet(pending.Count);
        var (conflicts, firstLine) = (0, 0L);
        foreach (var (line, row) in Resolve())
        {
            if (rows.Merge(row) > 0 && conflicts++ == 0)
                firstLine = line;
        }

        if (conflicts > 0)
        {
            warn?.Invoke($"{place}, line {firstLine}: this row is a duplicate of an earlier one, with other values. "
                + $"The later values are used{(conflicts > 1 ? $", here and in {conflicts - 1} more rows" : "")}.");
        }

        return rows.Rows;
    }
}
