using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>A table of values over time that another program wrote, under whatever names it chose.</summary>
internal sealed partial class ExportTable
{
    public ExportTable(CsvTable table)
    {
        var start = table.Records.Take(CsvTable.MostSubheadings + 1).ToList();
        Table = table.WithSubheadings([.. start.TakeWhile(record => IsSubheading(record.Cells)).Take(CsvTable.MostSubheadings)]);
        First = Table.Records.FirstOrDefault(record => !record[0].StartsWith('#')) is { Cells: not null } first
            ? first
            : throw Table.HeaderError("there are no rows under the header.");

        var columns = Enumerable.Range(0, Table.Header.Count).ToList();
        var times =
            columns.FindAll(column => IsDate(First[column]) || (IsTimeName(Table.Header[column]) && IsTime(First[column])));
        if (times.Count == 0)
            throw new InputException(Table.Place, First.Line, Times.NotATime(First[Math.Max(0, columns.FindIndex(IsNamedTime))]));

        // An export may also say when it was made, or when a period ends.
        var preferred = times.OrderBy(column => !IsNamedTime(column)).ThenBy(column => EndName().IsMatch(Table.Header[column]));
        Time = new(Table, TimeCells.Choose([.. preferred], First.Cells));
        Others = [.. columns.Except(times).Where(column => Table.Header[column].Length > 0)];
        RefuseSeveralClocks(times);
    }

    public CsvTable Table { get; }

    public TimeCells Time { get; }

    public CsvRecord First { get; }

    /// <summary>The named columns that hold no times.</summary>
    public IReadOnlyList<int> Others { get; }

    public static ExportTable Open(InputText text) => new(
        CsvTable.Find(text, IsNamedHeader) ?? CsvTable.Find(text, IsAboveDates)
        ?? throw new InputException(text.Place, "there is no table here: no header with rows of times and values under it."));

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

    /// <summary>Some systems give each point a time column of its own; reading them all by the first would shift them.</summary>
    private void RefuseSeveralClocks(List<int> times)
    {
        var name = Spelling.Fold(Table.Header[Time.Columns[0]]).TrimEnd("0123456789".ToCharArray());
        var twins = times.FindAll(column => Spelling.Fold(Table.Header[column]).TrimEnd("0123456789".ToCharArray()) == name);
        if (twins.Count > 1 && Table.Records.Any(record => twins.Exists(column => record[column] != record[twins[0]])))
        {
            throw Table.HeaderError(
                "there are several time columns, with different times. Export each point to a file of its own.");
        }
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
