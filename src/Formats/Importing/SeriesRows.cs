using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>A value as it was read: null for a gap, and NaN where it is flagged or is no number.</summary>
internal readonly record struct ReadValue(Column Column, double? Value, string Written = "");

/// <summary>Gathers the rows of one place's weather, prices or meters, and tells of every value that it leaves out.</summary>
internal sealed class SeriesRows(string place, TableSchema schema, Timeline timeline, Action<string> warn)
{
    /// <summary>A station may report twice at one time. Where more rows than this share do, they are several places'.</summary>
    private const double MostConflicts = 0.1;

    private readonly RowTable rows = new(schema);
    private readonly ChunkedList<(long Line, Duration? Length)> origins = new();
    private readonly OrderedDictionary<string, (int Count, long Line, string Written)> leftOut = [];

    /// <summary>Reads some columns of a table.</summary>
    public static SeriesRows Read(
        ExportTable export, TableSchema schema, IReadOnlyList<ChosenColumn> columns, Action<string> warn)
    {
        var rows = new SeriesRows(export.Place, schema, export.Time.NewTimeline(), warn);
        foreach (var (record, stamp) in export.Rows())
        {
            // A meter's kVARh may have rows between those of its kWh.
            var (main, unitName) = (columns[0], export.UnitColumns is [var at] ? record[at] : "");
            if (main.IsUnitInRows && unitName.Length > 0 && Units.Find(main.Measure, unitName) != main.Unit)
            {
                rows.LeaveOut("are in another unit", record.Line, unitName);
                continue;
            }

            var values = columns.Select(column => new ReadValue(
                column.Column, export.Value(record, column.Position, column.Measure, column.Unit), record[column.Position]));
            rows.Add(record.Line, stamp, values, export.Time.Cells.LengthOf(record, stamp));
        }

        return rows;
    }

    /// <param name="length">The interval's, where the row states it.</param>
    public void Add(long line, Stamp stamp, IEnumerable<ReadValue> values, Duration? length = null)
    {
        var row = new double?[schema.Columns.Count];
        foreach (var value in values)
            row[value.Column.Index] = Usable(value, line);

        // Even an empty row, since the order of the rows tells the autumn's repeated hour apart.
        rows.Add(timeline.Add(stamp, "", rows.Count, line) ?? default, "", row);
        origins.Add((line, length));
    }

    /// <summary>The rows that hold a value, in order of time.</summary>
    /// <param name="endsAtStamp">Whether a column's values are of the interval before their stamps, and so must move.</param>
    public RowTable Finish(Func<Column, bool>? endsAtStamp = null)
    {
        var finished = new RowTable(schema);
        foreach (var (index, (row, length)) in WithLengths(marksEnds: true).Index())
        {
            foreach (var column in schema.Columns.Where(column => endsAtStamp?.Invoke(column) is true))
            {
                // The dark hour before the file begins is not worth a row of its own.
                if (row[column] is { } value && !(index == 0 && column == SiteTable.SolarWM2 && value == 0))
                    finished.Add(row.Time - length, "", column, value);
                row.Values[column.Index] = null;
            }

            if (Array.Exists(row.Values, value => value is not null))
                finished.Add(row.Time, "", row.Values);
        }

        finished.MergeDuplicates();
        return finished;
    }

    /// <summary>A row for each stamp, in order of time, with the length of the interval that the stamp starts or ends.</summary>
    public IEnumerable<(Row Row, Duration Length)> WithLengths(bool marksEnds)
    {
        var doubtful = SettleTimes();
        var (merged, times, stated) = (new RowTable(schema), new List<Instant>(), new List<Duration?>());
        var lines = new List<long>();
        foreach (var index in rows.TimeOrder().Where(index => !doubtful.Contains(index)))
        {
            var row = rows[index];
            merged.Add(row.Time, "", row.Values);
            lines.Add(origins[index].Line);
            if (times is not [.., var last] || last != row.Time)
            {
                times.Add(row.Time);
                stated.Add(origins[index].Length);
            }
        }

        Report([.. merged.MergeDuplicates().Select(index => lines[index])], schema.Columns.Any(merged.Holds));
        return merged.Select((row, index) => (row, Intervals.LengthAt(times, index, marksEnds, stated[index])));
    }

    private double? Usable(ReadValue read, long line)
    {
        var (column, value, written) = read;
        var why = value switch
        {
            null => "are missing",
            double.NaN => "are flagged as suspect, or are no numbers,",
            { } number when column.Forecast?.Contains(number) is false || States.IsFailureCode(written) =>
                $"are implausible for {column.Name}",
            _ => null,
        };
        if (why is not null)
            LeaveOut(why, line, value is null ? "" : written);
        return why is null ? value : null;
    }

    private void LeaveOut(string why, long line, string written) =>
        leftOut[why] = leftOut.TryGetValue(why, out var known) ? known with { Count = known.Count + 1 } : (1, line, written);

    /// <returns>The rows that a clock change leaves without a time.</returns>
    private HashSet<int> SettleTimes()
    {
        foreach (var (_, row, time) in timeline.Settle())
            rows.SetTime(row, time);

        // An export may fill the hour that spring skips with blanks or zeros. One with values there is on another clock.
        var held = timeline.Doubts.Where(doubt => rows[doubt.Row].Values.Any(value => value is not null)).ToList();
        var wrong = held.Find(doubt => doubt.IsSkipped && rows[doubt.Row].Values.Any(value => value is not (null or 0)));
        if ((wrong ?? (held.Count == rows.Count ? held.FirstOrDefault() : null)) is { } fatal)
            throw fatal.Error();
        DoubtfulStamp.Report(held, warn);
        return [.. timeline.Doubts.Select(doubt => doubt.Row)];
    }

    private void Report(List<long> conflicts, bool hasValues)
    {
        if (conflicts.Count > MostConflicts * rows.Count)
        {
            throw new InputException(place, conflicts.Min(), "an earlier row has the same time and another value. "
                + "If the file holds several places or channels, choose one with --rows NAME.");
        }

        if (conflicts.Count > 0)
            warn($"{place}, line {conflicts.Min()}: {conflicts.Count} rows repeat a time with other values. The later are used.");
        foreach (var (why, (count, line, written)) in leftOut)
        {
            warn($"{place}: {count} of its values {why} and left out, the first on line {line}"
                + (written.Length > 0 ? $": {Spelling.Quote(written)}." : "."));
        }

        if (!hasValues)
            throw new InputException(place, rows.Count > 0 ? origins[0].Line : null, "it holds no values to import.");
    }
}

/// <summary>A column of an export, and the column of the folder's that it goes into.</summary>
internal sealed record ChosenColumn(int Position, Column Column, Measure Measure, Unit Unit)
{
    /// <summary>Whether the unit was found in a column of units, so that rows with another one are another quantity's.</summary>
    public bool IsUnitInRows { get; init; }

    /// <summary>The column that the user asked to import, in the unit that the user or else the file gives it.</summary>
    public static ChosenColumn Of(ExportTable export, int position, Column column, string? stated, params Measure[] measures)
    {
        var (measure, unit, name) = export.UnitOf(position, stated, measures);
        return new(position, column, measure, unit)
        {
            IsUnitInRows = export.UnitColumns is [var at] && export.Sample.Any(record => record[at] == name),
        };
    }
}
