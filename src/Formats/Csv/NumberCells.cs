using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Csv;

/// <summary>Reads a table's numbers. Where one could have either decimal mark, the other numbers of the file decide.</summary>
/// <param name="columns">Those that hold numbers, in order; a room named 1.01 says nothing about the decimal mark.</param>
internal sealed class NumberCells(CsvTable table, IReadOnlyList<int> columns)
{
    /// <summary>Once some column has shown its mark, the others get this many cells to show theirs.</summary>
    private const int CellsSurveyed = 200_000;

    /// <summary>Two readings of a number are 1,000 times apart; one this near to its column's others is the right one.</summary>
    private const double LikeInSize = 10;

    private readonly Dictionary<int, double> sizes = [];
    private OrderedDictionary<int, DecimalMark>? marks;

    /// <param name="plausible">In the product's unit. It settles "1,800" where only one reading lies within.</param>
    /// <returns>Null for an empty cell, and NaN for one that is no finite number.</returns>
    public double? Read(CsvRecord record, int column, Measure measure, Unit unit, Bounds? plausible = null)
    {
        var cell = record[column];
        if (string.IsNullOrWhiteSpace(cell))
            return null;
        if (Numbers.Parse(cell) is not { } number)
            return (measure == Measure.State ? States.Parse(cell) : null) ?? double.NaN;

        var isOnlyCurrency =
            measure == Measure.Price && number.Unit is "€" or "$" or "£" or "¥" or "EUR" or "USD" or "GBP" or "CHF";
        if ((number.Unit is "" or "°" || isOnlyCurrency ? unit : Units.Find(measure, number.Unit)) is not { } ownUnit)
            return double.NaN;
        if (!number.IsAmbiguous)
            return ownUnit.Convert(number.Under(DecimalMark.Point));

        marks ??= Survey();
        var mark = marks.TryGetValue(column, out var own) ? own
            : OnlyMark(number, value => plausible?.Contains(ownUnit.Convert(value)) is true)
            ?? (marks.Count > 0 ? marks.GetAt(0).Value : MarkWithoutEvidence(record, column, number));
        return ownUnit.Convert(number.Under(mark));
    }

    private static DecimalMark? OnlyMark(WrittenNumber number, Func<double, bool> fits) =>
        Enum.GetValues<DecimalMark>().Where(mark => fits(number.Under(mark))).ToList() is [var only] ? only : null;

    private DecimalMark MarkWithoutEvidence(CsvRecord record, int column, WrittenNumber number)
    {
        var (cell, size) = (record[column], sizes.GetValueOrDefault(column));
        bool IsLikeItsColumn(double value) => Math.Abs(Math.Log(Math.Abs(value) / size)) < Math.Log(LikeInSize);

        // Among counts in the hundreds, a mark groups thousands whatever the separator suggests.
        var bySize = OnlyMark(number, IsLikeItsColumn);
        return (table.Delimiter, cell.Contains(',')) switch
        {
            (';', true) => bySize ?? DecimalMark.Comma,
            (not ';', false) => DecimalMark.Point,
            _ => bySize ?? throw new InputException(table.Place, record.Line, $"{Spelling.Quote(cell)} is ambiguous: its mark "
                + "could start decimals or group thousands, and no other number in the file tells. Save it without thousands "
                + "separators, with commas between cells and decimal points."),
        };
    }

    /// <summary>Each column's mark, where a number shows it, and the largest of its numbers that have only one reading.</summary>
    private OrderedDictionary<int, DecimalMark> Survey()
    {
        var (found, cells) = (new OrderedDictionary<int, DecimalMark>(), 0L);
        foreach (var record in table.RecordsAndNotes.Where(record => !record[0].StartsWith('#')))
        {
            foreach (var column in columns.Where(column => column < record.Cells.Length && !found.ContainsKey(column)))
            {
                if (Numbers.Parse(record[column]) is not { IsAmbiguous: false } number)
                    continue;
                sizes[column] = Math.Max(sizes.GetValueOrDefault(column), Math.Abs(number.Under(DecimalMark.Point)));
                if (number.Evidence is { } evidence)
                    found[column] = evidence;
            }

            cells += columns.Count;
            if (found.Count == columns.Count || (found.Count > 0 && cells > CellsSurveyed))
                break;
        }

        return found;
    }
}
