using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Csv;

/// <summary>Reads a table's numbers. Where one could have either decimal mark, the other numbers of the file decide.</summary>
/// <param name="columns">Those that hold numbers, in order; a room named 1.01 says nothing about the decimal mark.</param>
internal sealed class NumberCells(CsvTable table, IReadOnlyList<int> columns)
{
    private readonly OrderedDictionary<int, DecimalMark> marks = [];
    private IEnumerator<CsvRecord>? ahead;

    /// <returns>Null for an empty cell, and NaN for one that is no finite number.</returns>
    public double? Read(CsvRecord record, int column, Measure measure, Unit unit)
    {
        var cell = record[column];
        if (string.IsNullOrWhiteSpace(cell))
            return null;
        if (Numbers.Parse(cell) is not { } number)
            return (measure == Measure.State ? States.Parse(cell) : null) ?? double.NaN;

        var value = number.Under(number.IsAmbiguous ? MarkFor(record, column) : DecimalMark.Point);
        var isOnlyCurrency =
            measure == Measure.Price && number.Unit is "€" or "$" or "£" or "¥" or "EUR" or "USD" or "GBP" or "CHF";
        var ownUnit = number.Unit.Length == 0 || isOnlyCurrency ? unit : Units.Find(measure, number.Unit);
        return ownUnit?.Convert(value) ?? double.NaN;
    }

    private DecimalMark MarkFor(CsvRecord record, int column)
    {
        var cell = record[column];
        return (Survey(column), table.Delimiter, cell.Contains(',')) switch
        {
            ({ } mark, _, _) => mark,
            (_, ';', true) => DecimalMark.Comma,
            (_, not ';', false) => DecimalMark.Point,
            _ => throw new InputException(table.Place, record.Line, $"{Spelling.Quote(cell)} is ambiguous: its mark could start "
                + "decimals or group thousands, and no other number in the file tells. Save it without thousands separators, "
                + "with commas between cells and decimal points."),
        };
    }

    /// <summary>
    /// The column's own mark, or else the file's first. All columns share one look-ahead, so the work stays linear.
    /// </summary>
    private DecimalMark? Survey(int column)
    {
        ahead ??= table.Records.GetEnumerator();
        while (!marks.ContainsKey(column) && ahead.MoveNext())
        {
            foreach (var other in columns.TakeWhile(other => other < ahead.Current.Cells.Length))
            {
                if (!marks.ContainsKey(other) && Numbers.Parse(ahead.Current[other])?.Evidence is { } evidence)
                    marks[other] = evidence;
            }
        }

        return marks.TryGetValue(column, out var mark) ? mark : marks.Count > 0 ? marks.GetAt(0).Value : null;
    }
}
