using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>A table of values over time that another program wrote, under whatever names it chose.</summary>
internal sealed partial class ExportTable
{
    private readonly List<int> times;

    public ExportTable(CsvTable table)
    {
        var start = table.Records.Take(CsvTable.MostSubheadings + 1).ToList();
        Table = table.WithSubheadings([.. start.TakeWhile(record => IsSubheading(record.Cells)).Take(CsvTable.MostSubheadings)]);
        First = Table.Records.FirstOrDefault(record => !record[0].StartsWith('#')) is { Cells: not null } first
            ? first
            : throw Table.HeaderError("there are no rows under the header.");

        var columns = Enumerable.Range(0, Table.Header.Count).ToList();
        times = columns.FindAll(column => IsDate(First[column]) || (IsTimeName(Table.Header[column]) && IsTime(First[column])));
        if (times.Count == 0)
            throw new InputException(Table.Place, First.Line, Times.NotATime(First[Math.Max(0, columns.FindIndex(IsNamedTime))]));

        // An export may also say when it was made, or when a period ends.
        var preferred = times.OrderBy(column => !IsNamedTime(column)).ThenBy(column => EndName().IsMatch(Table.Header[column]));
        Time = new(Table, TimeCells.Choose([.. preferred], First.Cells));
        Others = [.. columns.Except(times).Where(column => Table.Header[column].Length > 0)];
    }

    public CsvTable Table { get; }

    public TimeCells Time { get; }

    public CsvRecord First { get; }

    /// <summary>The named columns that hold no times.</summary>
    public IReadOnlyList<int> Others { get; }

    public static ExportTable Open(InputText text) => Find(text).WithOneClock();

    /// <summary>As <see cref="Open"/>, but where each point has a time column of its own, a table for each.</summary>
    public static IReadOnlyList<ExportTable> OpenEach(InputText text)
    {
        var whole = Find(text);
        return whole.ClockStarts() is { Count: > 1 } starts
            ? [.. whole.Table.SideBySide(starts).Select(part => new ExportTable(part))]
            : [whole.WithOneClock()];
    }

    private static ExportTable Find(InputText text) => new(
        CsvTable.Find(text, IsNamedHeader) ?? CsvTable.Find(text, IsAboveDates)
        ?? throw new InputException(text.Place, "there is no table here: no header with rows of times and values under it."));

    /// <inheritdoc cref="TimeCells.Rows"/>
    public IEnumerable<(CsvRecord Record, Stamp Stamp)> Rows(ImportOptions options) => Time.Rows(options.Warn).Select(row =>
        options.DateOrder is { } order ? (row.Record, row.Stamp.In(order))
        : row.Stamp.Doubt is not { } doubt ? row
        : throw new InputException(Table.Place, row.Record.Line, $"{doubt} Add --date-order day-first or month-first."));

    /// <summary>The one column whose name begins so.</summary>
    public int Named(string beginning)
    {
        var begun =
            Others.Where(column => Table.Header[column].StartsWith(beginning, StringComparison.OrdinalIgnoreCase)).ToList();
        var whole =
            begun.FindAll(column => Headings.Bare(Table.Header[column]).Equals(beginning, StringComparison.OrdinalIgnoreCase));
        return (whole.Count == 1 ? whole : begun) switch
        {
            [var only] => only,
            [] => throw Table.HeaderError($"no column begins with {Spelling.Quote(beginning)}. There are {Names(Others)}."),
            _ => throw Table.HeaderError(
                $"several columns begin with {Spelling.Quote(beginning)}: {Names(begun)}. Give --column more of one."),
        };
    }

    public string Names(IEnumerable<int> columns) => Spelling.List(columns.Select(column => Table.Header[column]), most: 20);

    private bool IsNamedTime(int column) => IsTimeName(Table.Header[column]);

    /// <summary>Where each run of a time and its values starts; empty unless every time has values beside it.</summary>
    private List<int> ClockStarts()
    {
        // A point that logged nothing has its time column too.
        bool IsEmptyClock(int column) => First[column].Length == 0 && TimeCells.IsTimeName(Table.Header[column]);
        var clocks = times.Concat(Others.Where(IsEmptyClock)).ToHashSet();
        var starts = clocks.Where(column => !clocks.Contains(column - 1)).Order().ToList();
        bool HasValues(int start, int end) => Enumerable.Range(start, end - start).Any(column =>
            !clocks.Contains(column) && (First[start].Length == 0 || !IsText(First[column]) || States.IsMissing(First[column])));
        return starts.Zip(starts.Skip(1).Append(Table.Header.Count), HasValues).All(has => has) ? [0, .. starts.Skip(1)] : [];
    }

    /// <summary>Whether a cell holds words, and no number or state.</summary>
    public static bool IsText(string cell) => cell.Length > 0 && Numbers.Parse(cell) is null && States.Parse(cell) is null;

    /// <summary>Reading columns that have times of their own by the first one's would shift them.</summary>
    private ExportTable WithOneClock()
    {
        var name = Spelling.Fold(Table.Header[Time.Columns[0]]).TrimEnd("0123456789".ToCharArray());
        var twins = times.FindAll(column => Spelling.Fold(Table.Header[column]).TrimEnd("0123456789".ToCharArray()) == name);
        return twins.Count > 1 && Table.Records.Any(record => twins.Exists(column => record[column] != record[twins[0]]))
            ? throw Table.HeaderError("there are several time columns, with different times. Keep one, with its values.")
            : this;
    }

    private static bool IsNamedHeader(string[] row, IEnumerable<string[]> below)
    {
        var first = below.SkipWhile(cells => IsSubheading(cells) && !cells.Any(IsTimeName)).FirstOrDefault() ?? [];
        return row.Length > 1 && !row.Any(IsDate)
            && row.Zip(first).Any(column => IsTimeName(column.First) && StampParser.Parse(column.Second) is not null);
    }

    private static bool IsAboveDates(string[] row, IEnumerable<string[]> below) =>
        row.Length > 1 && row.Skip(1).Any(cell => cell.Length > 0) && !row.Any(IsDate)
        && below.Take(1).Any(cells => cells.Any(IsDate));

    private static bool IsSubheading(string[] cells) => !cells.Any(cell => Numbers.ParsePlain(cell) is not null || IsTime(cell));

    /// <summary>A date that is written out, and so is one whatever its column is called.</summary>
    private static bool IsDate(string cell) =>
        Numbers.ParsePlain(cell.Replace(',', '.')) is null && StampParser.Parse(cell) is not null;

    private static bool IsTime(string cell) => StampParser.Parse(cell) is not null || TimeOfDay().IsMatch(cell);

    private static bool IsTimeName(string name) => TimeName().IsMatch(name);

    [GeneratedRegex(@"(?<!run.?|up)time|date|datum|zeit|stamp|epoch|unix|^(ts|mtu|start|end|from|to|hour|anfang|ende)(\b|_)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeName();

    [GeneratedRegex(@"(\b|_)(end|ende|bis|to|until)(\b|_)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex EndName();

    [GeneratedRegex("^[0-9]{1,2}:[0-9]{2}")]
    private static partial Regex TimeOfDay();
}
