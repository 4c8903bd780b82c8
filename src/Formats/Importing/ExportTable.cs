using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing;

/// <summary>A table of values over time that another program wrote, under whatever names it chose.</summary>
internal sealed partial class ExportTable
{
    private const int SampleRows = 50;

    private readonly ImportOptions options;
    private readonly List<int> times;
    private readonly NumberCells numbers;

    /// <param name="ownClock">The zone that this kind of file keeps without saying so.</param>
    public ExportTable(CsvTable table, ImportOptions options, DateTimeZone? ownClock = null)
    {
        this.options = options;
        Table = ExportHeader.WithSubheadings(table);
        Sample = [.. Table.RecordsAndNotes.Where(record => !record[0].StartsWith('#')).Take(SampleRows)];
        if (Sample.Count == 0)
            throw Table.HeaderError("there are no rows under the header.");

        var all = Enumerable.Range(0, Header.Count).ToList();
        var columns = TimeColumns.Find(Header, Sample) ?? throw new InputException(
            Place, First.Line, Times.NotATime(First[all.Find(column => TimeColumns.SuggestsTime(Header[column]))]));
        times = TimeColumns.Timed(Header, First);
        Time = new(Table, columns, options, ownClock);
        Others = [.. all.Except(times).Except(columns.Used).Where(column => Header[column].Length > 0)];
        if (Others.Count == 0)
            throw Table.HeaderError("there is no named column of values beside the times.");
        Statuses = Matching(StatusName());
        UnitColumns = Matching(UnitName());
        numbers = new(Table, Others);
    }

    public CsvTable Table { get; }

    public string Place => Table.Place;

    public IReadOnlyList<string> Header => Table.Header;

    public ExportTimes Time { get; }

    /// <summary>The first rows.</summary>
    public IReadOnlyList<CsvRecord> Sample { get; }

    public CsvRecord First => Sample[0];

    /// <summary>The named columns that hold no times.</summary>
    public IReadOnlyList<int> Others { get; }

    /// <summary>Those of them that are not seen to hold only words.</summary>
    public IEnumerable<int> Numeric => Others.Except(Statuses).Except(UnitColumns).Where(column =>
        NumbersIn(column).Any() || Sample.All(record => States.IsMissing(record[column])));

    public IReadOnlyList<int> Statuses { get; }

    public IReadOnlyList<int> UnitColumns { get; }

    public static ExportTable Open(InputText text, ImportOptions options)
    {
        var table = text.LooksLikeJson ? JsonSeries.AsTable(JsonParser.Parse(text)) : DayRows.Unfold(ExportHeader.Find(text));
        return new ExportTable(ExportHeader.WithImpliedUnits(table), options).WithOneClock();
    }

    /// <summary>As <see cref="Open"/>, but where each point has a time column of its own, a table for each.</summary>
    public static IReadOnlyList<ExportTable> OpenEach(InputText text, ImportOptions options)
    {
        var whole = new ExportTable(ExportHeader.Find(text), options);
        return whole.ClockStarts() is { Count: > 1 } starts
            ? [.. whole.Table.SideBySide(starts).Select(part => new ExportTable(part, options))]
            : [whole.WithOneClock()];
    }

    /// <summary>Whether a cell holds words, and no number or state.</summary>
    public static bool IsText(string cell) => cell.Length > 0 && Numbers.Parse(cell) is null && States.Parse(cell) is null;

    /// <summary>The one column whose name begins so.</summary>
    public int Named(string beginning)
    {
        var begun = Others.Where(column => Header[column].StartsWith(beginning, StringComparison.OrdinalIgnoreCase)).ToList();
        var whole = begun.FindAll(column => Headings.Bare(Header[column]).Equals(beginning, StringComparison.OrdinalIgnoreCase));
        return (whole.Count == 1 ? whole : begun) switch
        {
            [var only] => only,
            [] => throw Table.HeaderError($"no column begins with {Spelling.Quote(beginning)}. There are {Names(Others)}."),
            _ => throw Table.HeaderError(
                $"several columns begin with {Spelling.Quote(beginning)}: {Names(begun)}. Give --column more of one."),
        };
    }

    /// <summary>The rows with their stamps; where the user has named a place or a channel, only those that name it.</summary>
    public IEnumerable<(CsvRecord Record, Stamp Stamp)> Rows()
    {
        bool IsWanted(CsvRecord record) =>
            options.Rows is not { } name || record.Cells.Contains(name, StringComparer.OrdinalIgnoreCase);
        return options.Rows is null || Table.RecordsAndNotes.Any(IsWanted)
            ? Time.Cells.Rows(options.Warn).Where(row => IsWanted(row.Record))
            : throw new InputException(Place, $"no row has a cell that is {Spelling.Quote(options.Rows)}, as --rows asks.");
    }

    public List<int> Matching(Regex foldedName) => [.. Others.Where(column => foldedName.IsMatch(Spelling.Fold(Header[column])))];

    public string Names(IEnumerable<int> columns) => Spelling.List(columns.Select(column => Header[column]), most: 20);

    public IEnumerable<WrittenNumber> NumbersIn(int column) =>
        Sample.Select(record => Numbers.Parse(record[column])).OfType<WrittenNumber>();

    /// <summary>The unit that the file gives a column: in its heading or its cells, beside them, or above the table.</summary>
    public string? StatedUnit(int column, params Measure[] measures)
    {
        var name = Spelling.Fold(Headings.Bare(Header[column]));
        bool IsItsKey(string key) =>
            UnitName().IsMatch(key.StartsWith(name, StringComparison.Ordinal) ? key[name.Length..] : key);
        var legend = Table.Titles.Select(title => title[0])
            .Where(line => line.Split(' ', ':')[0].Equals(Header[column], StringComparison.Ordinal));
        return legend.Prepend(Header[column])
            .SelectMany(text => measures.Select(measure => Headings.UnitName(text, measure))).OfType<string>()
            .Append(Header[column])
            .Concat(NumbersIn(column).Select(number => number.Unit))
            .Concat(UnitColumns.SelectMany(at => Sample.Select(record => record[at])))
            .Concat(Table.Metadata.Where(entry => IsItsKey(Spelling.Fold(entry.Key))).Select(entry => entry.Value))
            .FirstOrDefault(unit => unit.Length > 0 && measures.Any(measure => Units.Find(measure, unit) is not null));
    }

    /// <summary>The unit of the column that is being imported: the user's word for it, or else the file's.</summary>
    public (Measure Measure, Unit Unit, string Name) UnitOf(int column, string? stated, params Measure[] measures)
    {
        var (heading, examples) = (Spelling.Quote(Header[column]), string.Join("; or ", measures.Select(Units.Examples)));
        var name = options.Unit ?? stated
            ?? throw Table.HeaderError($"the column {heading} names no unit. Give it with --unit: {examples}.");
        foreach (var measure in measures)
        {
            if (Units.Find(measure, name) is not { } unit)
                continue;
            if (stated is not null && Units.Find(measure, stated) != unit)
                options.Warn($"{Place}: it gives {heading} in {Spelling.Quote(stated)}, but --unit is used.");
            return (measure, unit, name);
        }

        throw new InputException("--unit", $"{Spelling.Quote(name)} is no unit for {heading}. Use {examples}.");
    }

    /// <param name="heedsStatus">Whether the row's status columns are about this value.</param>
    /// <returns>Null for a gap, and NaN for a value that is flagged or is no number.</returns>
    public double? Value(CsvRecord record, int column, Measure measure, Unit unit, bool heedsStatus = true)
    {
        if (States.IsMissing(record[column]))
            return null;
        for (var i = 0; heedsStatus && i < Statuses.Count; i++)
        {
            if (States.IsFault(record[Statuses[i]]))
                return double.NaN;
        }

        return numbers.Read(record, column, measure, unit, Units.Plausible(measure));
    }

    /// <summary>Where each run of a time and its values starts; empty unless every time has values beside it.</summary>
    private List<int> ClockStarts()
    {
        // A point that logged nothing has its time column too.
        bool IsEmptyClock(int column) => First[column].Length == 0 && TimeColumns.IsTimeName(Header[column]);
        var clocks = times.Concat(Others.Where(IsEmptyClock)).ToHashSet();
        var starts = clocks.Where(column => !clocks.Contains(column - 1)).Order().ToList();
        bool HasValues(int start, int end) => Enumerable.Range(start, end - start).Any(column =>
            !clocks.Contains(column) && (First[start].Length == 0 || !IsText(First[column]) || States.IsMissing(First[column])));
        return starts.Zip(starts.Skip(1).Append(Header.Count), HasValues).All(has => has) ? [0, .. starts.Skip(1)] : [];
    }

    /// <summary>Reading columns that have times of their own by the first one's would shift them.</summary>
    private ExportTable WithOneClock()
    {
        string Name(int column) => Spelling.Fold(Header[column]).TrimEnd("0123456789".ToCharArray());
        var twins = times.FindAll(column => Name(column) == Name(Time.Cells.Columns.Date[0]));
        return twins.Count > 1 && Table.Records.Any(record => twins.Exists(column => record[column] != record[twins[0]]))
            ? throw Table.HeaderError("there are several time columns, with different times. Keep one, with its values.")
            : this;
    }

    [GeneratedRegex("^((data|read(ing)?)?(status|quality)(flags?|code)?|reliability)$")]
    private static partial Regex StatusName();

    [GeneratedRegex("^(units?(ofmeasure(ment)?)?|uom|einheit|unite|unidad|unita|eenheid|enhet)$")]
    private static partial Regex UnitName();
}
