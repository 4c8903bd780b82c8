using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>Gathers the site rows of a weather or price file, without the values that it marks as missing.</summary>
internal sealed class SiteRows(string place, DateTimeZone? zone, Action<string> warn)
{
    private readonly RowCollector rows = new(place, SiteTable.Schema, zone, warn: null);
    private (int Count, long FirstLine) missing;

    /// <summary>Reads some columns of a table.</summary>
    public static IReadOnlyList<Row> Read(
        ExportTable export, IReadOnlyList<(int Position, ColumnInUnit Match)> columns, DateTimeZone? zone, ImportOptions options)
    {
        var numbers = new NumberCells(export.Table, export.Others);
        var rows = new SiteRows(export.Table.Place, zone, options.Warn);
        foreach (var (record, stamp) in export.Rows(options))
        {
            rows.Add(record.Line, stamp, columns.Select(column =>
            {
                var (position, (target, unit)) = column;
                var value = States.IsMissing(record[position]) ? null : numbers.Read(record, position, target.Measure, unit);
                return (target, value, record[position]);
            }));
        }

        return rows.Finish();
    }

    /// <param name="values">Each with a null where it is missing, and as it was written.</param>
    public void Add(long line, Stamp stamp, IEnumerable<(Column Column, double? Value, string Written)> values)
    {
        var row = new double?[SiteTable.Schema.Columns.Count];
        foreach (var (column, value, written) in values)
        {
            row[column.Index] = rows.Check(column, value, written, line);
            if (value is null && missing.Count++ == 0)
                missing.FirstLine = line;
        }

        // Even an empty row, since the order of the rows tells the autumn's repeated hour apart.
        rows.Add(line, stamp, "", row);
    }

    /// <summary>The rows that hold a value, in order of time.</summary>
    public IReadOnlyList<Row> Finish()
    {
        var merged = new RowSet();
        foreach (var (line, row) in rows.Resolve().Where(entry => entry.Row.Values.Any(value => value is not null)))
        {
            if (merged.Merge(row) > 0)
            {
                throw new InputException(place, line, "an earlier row has the same time and another value. "
                    + "The file must hold one place, and give each row its full date and time.");
            }
        }

        if (merged.Rows.Count == 0)
            throw new InputException(place, "it holds no values to import.");
        if (missing.Count > 0)
            warn($"{place}: {missing.Count} of its values are missing and left out, the first on line {missing.FirstLine}.");
        return [.. merged.Rows.OrderBy(row => row.Time)];
    }
}
