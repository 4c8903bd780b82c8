using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Starter;

/// <param name="IsShare">Whether it gives a flow as a percentage of the design flow.</param>
internal sealed record ZoneColumn(int At, ZoneField Field, Unit Unit, bool IsShare = false);

/// <summary>Which of a box schedule's columns is which, under a header of one row or of several.</summary>
internal sealed class ZoneColumns
{
    private readonly IReadOnlyList<string> ownNames;
    private readonly IReadOnlyList<string> givenUnits;

    /// <param name="givenUnits">The user's, for columns that state none.</param>
    public ZoneColumns(InputText text, IReadOnlyList<string> givenUnits)
    {
        static bool IsField(string name) => ZoneHeadings.Named(name) is not null || ZoneHeadings.Suggested(name) is not null;
        var table = CsvTable.Find(text, (row, _) => row.Any(ZoneHeadings.IsId) && row.Any(IsField))
            ?? throw new InputException(text.Place, 1, "a zone list needs a header such as zone,area_m2,max_flow_cfm.");
        var names = table.Header.ToList();
        Id = names.FindIndex(name => Spelling.Fold(name) is "zone" or "id" or "zoneid") is >= 0 and var plain
            ? plain
            : names.FindIndex(ZoneHeadings.IsId);
        Ahu = names.FindIndex(ZoneHeadings.IsAhu) is >= 0 and var ahu ? ahu : null;
        (ownNames, this.givenUnits, Table) = (names, givenUnits, WithWholeHeadings(table, Id));

        Values = FindValues();
        if (!Values.Exists(column => column.Field.Key == ZoneHeadings.Area))
            throw Table.HeaderError("there is no column of areas, such as 'area_m2' or 'area_ft2'.");
        if (!Values.Exists(column => column.Field.Key == ZoneHeadings.MaxFlow))
            throw Table.HeaderError("there is no column of design flows, such as 'max_flow_kg_s' or 'max_flow_cfm'.");
    }

    public CsvTable Table { get; }

    public int Id { get; }

    public int? Ahu { get; }

    public List<ZoneColumn> Values { get; }

    /// <summary>The named columns that are none of these.</summary>
    public IEnumerable<int> Others => Enumerable.Range(0, Table.Header.Count)
        .Where(at => Table.Header[at].Length > 0 && at != Id && at != Ahu && !Values.Exists(column => column.At == at));

    /// <summary>
    /// Joins a header's rows. A group's name, such as "Airflow" over "Max" and "Min", stands in its first cell alone.
    /// </summary>
    private static CsvTable WithWholeHeadings(CsvTable table, int id)
    {
        bool IsPartOfHeader(CsvRecord row) => States.IsMissing(row[id]) && row.Cells.All(cell => Numbers.Parse(cell) is null);
        List<CsvRecord> rows =
        [
            .. table.Titles.TakeLast(1).Where(title => title.Line == table.HeaderLine - 1 && IsPartOfHeader(title)
                && title.Cells.Skip(1).Any(cell => cell.Length > 0)),
            new(table.HeaderLine, [.. table.Header]),
            .. table.RecordsAndNotes.Take(CsvTable.MostSubheadings).TakeWhile(IsPartOfHeader),
        ];
        var (names, above) = (new string[rows.Max(row => row.Cells.Length)], new List<string>());
        for (var at = 0; at < names.Length; at++)
        {
            var cells = rows.ConvertAll(row => Spelling.Fold(row[at]).Length > 0 ? row[at] : "");
            var first = Math.Max(0, cells.FindIndex(cell => cell.Length > 0));
            above = [.. above.Take(first), .. cells.Skip(first)];
            names[at] = string.Join(' ', above.Where(cell => cell.Length > 0));
        }

        return table.WithHeader(names, rows[^1].Line + 1);
    }

    /// <summary>A heading that names its field outright has the first claim to it.</summary>
    private List<ZoneColumn> FindValues()
    {
        var claims = new List<(int At, ZoneField Field, string UnitName, bool IsOutright)>();
        foreach (var (at, whole) in Table.Header.Index().Where(heading => heading.Index != Id && heading.Index != Ahu))
        {
            // A bare "CFM" or "Airflow" is whichever flow its group or its subheading says.
            var own = ZoneHeadings.Named(ownNames.ElementAtOrDefault(at) ?? "");
            var named = ZoneHeadings.Named(whole) ?? (own?.Field.Key is ZoneHeadings.MaxFlow or ZoneHeadings.Reheat ? null : own);
            if (named is var (field, unitName))
                claims.Add((at, field, unitName, true));
            else if (ZoneHeadings.Suggested(whole) is { } suggested)
                claims.Add((at, suggested, "", false));
        }

        var columns = new List<ZoneColumn>();
        foreach (var rivals in claims.Where(claim => !IsDescription(claim.At, claim.Field)).GroupBy(claim => claim.Field))
        {
            if (rivals.Where(claim => claim.IsOutright).ToList() is [_, var second, ..])
                throw Table.HeaderError($"{Heading(second.At)} is the second column for {rivals.Key.Key}. Remove one.");
            var (at, field, unitName, _) = rivals.MaxBy(claim => claim.IsOutright);
            var isShare = field.Measure == Measure.AirFlow && field.Key != ZoneHeadings.MaxFlow && IsPercentage(at);
            columns.Add(isShare ? new(at, field, Unit.Own, isShare) : new(at, field, UnitOf(at, field.Measure, unitName)));
        }

        return columns;
    }

    /// <summary>A column headed "Reheat" may say "Yes" or "Hot water", and not how much.</summary>
    private bool IsDescription(int at, ZoneField field) => field.Key == ZoneHeadings.Reheat
        && !ZoneHeadings.UnitsIn(Table.Header[at], field.Measure).Any()
        && NumbersIn(at).All(number => number.WithPoint is 0 or 1);

    private bool IsPercentage(int at) => Table.Header[at].Contains('%') || NumbersIn(at).Any(number => number.Unit == "%");

    private Unit UnitOf(int at, Measure measure, string unitName)
    {
        var headed = ZoneHeadings.UnitsIn(Table.Header[at], measure).DistinctBy(name => Units.Find(measure, name)).ToList();
        if (headed.Count > 1)
            throw Table.HeaderError($"the column {Heading(at)} names two units: {Spelling.List(headed)}.");
        return headed.Prepend(unitName).Concat(NumbersIn(at).Select(number => number.Unit)).Concat(givenUnits)
            .Select(name => Units.Find(measure, name))
            .FirstOrDefault(unit => unit is not null)
            ?? throw Table.HeaderError(
                $"the column {Heading(at)} names no known unit. Give it with --unit: {Units.Examples(measure)}.");
    }

    private IEnumerable<WrittenNumber> NumbersIn(int at) =>
        Table.RecordsAndNotes.Take(Limits.Zones).Select(record => Numbers.Parse(record[at])).OfType<WrittenNumber>();

    private string Heading(int at) => Spelling.Quote(Table.Header[at]);
}
