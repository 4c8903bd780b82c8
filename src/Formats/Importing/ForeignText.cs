using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>What a table's file holds that is the user's own: other columns, titles and comments. A merge keeps them.</summary>
internal sealed class ForeignText
{
    private readonly Dictionary<(Instant, string), string[]> cells = [];

    public ForeignText()
    {
    }

    /// <param name="rows">One for each of the file's rows that has a time.</param>
    public ForeignText(TableLayout layout, IEnumerable<Row> rows)
    {
        var table = layout.Table;
        var remarks = table.Titles.Concat(table.RecordsAndNotes.Where(record => layout.Time.Read(record) is null));
        Remarks = [.. remarks.Select(AsComment).Where(remark => !remark.StartsWith("# sep=", StringComparison.Ordinal))];

        var columns = layout.Foreign
            .Where(column => table.Header[column].Length > 0 || table.RecordsAndNotes.Any(record => record[column].Length > 0))
            .ToList();
        Names = columns.ConvertAll(column => table.Header[column]);
        foreach (var (row, (record, _)) in columns.Count == 0 ? [] : rows.Zip(layout.Time.Rows(warn: null)))
        {
            var merged = columns.Zip(CellsOf(row), (column, earlier) => record[column].Length > 0 ? record[column] : earlier);
            cells[(row.Time, row.Key)] = [.. merged];
        }
    }

    /// <summary>The lines that are not rows, each as a comment.</summary>
    public IReadOnlyList<string> Remarks { get; } = [];

    public IReadOnlyList<string> Names { get; } = [];

    public IEnumerable<string> CellsOf(Row row) => cells.GetValueOrDefault((row.Time, row.Key)) ?? Names.Select(_ => "");

    private static string AsComment(CsvRecord record) =>
        "# " + string.Join(' ', record.Cells.Where(cell => cell.Length > 0)).TrimStart('#', ' ');
}
