using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>Which of a file's columns is which of a table's.</summary>
/// <param name="Foreign">The columns that are none of the table's.</param>
internal sealed record TableLayout(
    CsvTable Table,
    TimeCells Time,
    int? Key,
    IReadOnlyList<(int Position, ColumnInUnit Match)> Values,
    IReadOnlyList<int> Foreign)
{
    public static TableLayout Find(InputText text, TableSchema schema, DateTimeZone zone)
    {
        var table = WithUnitRow(FindTable(text, schema), schema);
        var positions = Enumerable.Range(0, table.Header.Count).ToList();
        var timeNamed = positions.FindAll(position => IsTime(table.Header[position], schema));
        if (timeNamed.Count == 0)
            throw table.HeaderError($"there is no 'time' column. The header should be: {Heading(schema)}");

        var columns = TimeColumns.Among(timeNamed, table.Header, [.. table.RecordsAndNotes.Take(1)]);
        var time = new TimeCells(table, columns, new() { Zone = zone });
        var keys = positions.FindAll(position => ColumnNames.IsKey(table.Header[position], schema.KeyColumn));
        var values = MatchValues(table, schema);
        var foreign = positions.Except(columns.Used).Except(keys.Take(1)).Except(values.Select(value => value.Position)).ToList();
        var absent = schema.Columns.Except(values.Select(value => value.Match.Column)).ToList();
        foreach (var position in foreign)
        {
            if (ColumnNames.Objection(table.Header[position], absent) is { } objection)
                throw table.HeaderError(objection);
        }

        return new(table, time, keys.Count > 0 ? keys[0] : null, values, foreign);
    }

    /// <summary>
    /// A title row may well say "Date", so a header must name something else of the table too, unless no row does.
    /// </summary>
    private static CsvTable FindTable(InputText text, TableSchema schema) =>
        CsvTable.Find(text, (row, _) => row.Any(name => IsTime(name, schema)) && row.Any(name => IsOurs(name, schema)))
        ?? CsvTable.Find(text, (row, _) => row.Any(name => IsTime(name, schema) || IsOurs(name, schema)))
        ?? throw new InputException(text.Place, 1, $"there is no header with a 'time' column. It should be: {Heading(schema)}");

    /// <summary>Takes a first row that holds units, and no time or number, as part of the header.</summary>
    private static CsvTable WithUnitRow(CsvTable table, TableSchema schema)
    {
        bool IsUnit(string cell) => cell.Length > 0 && schema.Columns.Any(column => Units.Find(column.Measure, cell) is not null);
        static bool IsDataOrComment(string cell) => cell is ['#' or (>= '0' and <= '9'), ..];
        var first = table.RecordsAndNotes.Take(1).ToList();
        return first is [{ Cells: var cells }] && cells.Any(IsUnit) && !cells.Any(IsDataOrComment)
            ? table.WithSubheadings(first)
            : table;
    }

    private static bool IsTime(string name, TableSchema schema) => !IsOurs(name, schema) && TimeColumns.IsTimeName(name);

    private static bool IsOurs(string name, TableSchema schema) =>
        ColumnNames.IsKey(name, schema.KeyColumn) || ColumnNames.Match(name, schema.Columns) is not null;

    private static List<(int Position, ColumnInUnit Match)> MatchValues(CsvTable table, TableSchema schema)
    {
        var values = new List<(int Position, ColumnInUnit Match)>();
        for (var position = 0; position < table.Header.Count; position++)
        {
            if (ColumnNames.Match(table.Header[position], schema.Columns) is not { } match)
                continue;
            if (values.FindIndex(value => value.Match.Column == match.Column) is >= 0 and var earlier)
            {
                throw table.HeaderError($"the columns {Spelling.Quote(table.Header[values[earlier].Position])} and "
                    + $"{Spelling.Quote(table.Header[position])} both give {match.Column.Name}. Remove one.");
            }

            values.Add((position, match));
        }

        return values;
    }

    private static string Heading(TableSchema schema) => string.Join(',', TableWriter.Heading(schema, schema.Columns));
}
