using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Csv;

/// <summary>
/// Reads a table's times, from one column or from a date beside a time of day. What a stamp leaves open is settled by its
/// column's name ("Time (dd/mm/yyyy)", "Date Time, GMT-08:00") or by the other stamps.
/// </summary>
internal sealed partial class TimeCells
{
    private readonly CsvTable table;
    private readonly string heading;
    private readonly Lazy<DateOrder?> order;
    private readonly Lazy<Offset?> headedOffset;
    private (string Text, Stamp? Stamp) last = ("", null);

    /// <param name="columns">The time's column; or the date's, then the time of day's.</param>
    public TimeCells(CsvTable table, IReadOnlyList<int> columns)
    {
        (this.table, Columns) = (table, columns);
        heading = string.Join(' ', columns.Select(column => table.Header[column]));
        order = new(() => HeadedOrder() ?? ObservedOrder());
        headedOffset = new(HeadedOffset);
    }

    public IReadOnlyList<int> Columns { get; }

    /// <summary>Whether a column's name says that it holds times and nothing else.</summary>
    public static bool IsTimeName(string name) => name == "time" || TimeName().IsMatch(Spelling.Fold(name));

    /// <summary>The columns that hold the time: of those named so, a date with its time of day, or else the first.</summary>
    public static int[] Choose(IReadOnlyList<int> named, string[] firstRow)
    {
        string Cell(int column) => firstRow.ElementAtOrDefault(column) ?? "";
        if (named.Count < 2)
            return [.. named];
        var dated = named.Where(column => StampParser.Parse(Cell(column)) is not null).DefaultIfEmpty(named[0]).ToList();

        // A bare hour could count from 0 or from 1, so a time of day needs its minutes.
        var clocks = named.Except(dated).Where(column => Cell(column).Contains(':')).Take(2).ToList();
        var pairs = dated.Take(2).SelectMany(date => clocks.Select(time => new[] { date, time }));
        return pairs.FirstOrDefault(pair => StampParser.Parse($"{Cell(pair[0])} {Cell(pair[1])}") is not null)
            ?? [dated.OrderByDescending(column => Cell(column).Contains(':')).First()];
    }

    /// <summary>The table's rows with their stamps, without comments, and without notes or totals at the end.</summary>
    /// <exception cref="InputException">Any other row has no time.</exception>
    public IEnumerable<(CsvRecord Record, Stamp Stamp)> Rows(Action<string>? warn)
    {
        CsvRecord? footer = null;
        var hasRows = false;
        foreach (var record in table.Records)
        {
            if (Read(record) is { } stamp)
            {
                hasRows = true;
                yield return footer is { } broken ? throw NotATime(broken) : (record, stamp);
            }
            else if (!record[0].StartsWith('#'))
            {
                footer ??= hasRows && IsNote(record) ? record : throw NotATime(record);
            }
        }

        if (footer is { } first)
            warn?.Invoke($"{table.Place}, line {first.Line}: the rows from here on have no time, and are not used.");
    }

    /// <summary>A line of prose, or a spreadsheet's sum; not a row whose time is mistyped.</summary>
    private static bool IsNote(CsvRecord record) => record.Cells.Count(cell => cell.Length > 0) == 1
        ? record[0] is [var first, ..] && !char.IsDigit(first)
        : Spelling.Fold(record[0]) is "total" or "totals" or "sum" or "average" or "mean" or "min" or "max" or "summe";

    private InputException NotATime(CsvRecord record) => new(table.Place, record.Line, Times.NotATime(Text(record)));

    private string Text(CsvRecord record) =>
        Columns is [var date, var time] ? $"{record[date]} {record[time]}" : record[Columns[0]];

    /// <returns>Null where the row has no time.</returns>
    public Stamp? Read(CsvRecord record)
    {
        // A table by zone repeats each time for every zone.
        var text = Text(record);
        if (text != last.Text)
            last = (text, StampParser.Parse(text) is { } stamp ? Complete(stamp) : null);
        return last.Stamp;
    }

    private Stamp Complete(Stamp stamp)
    {
        if (stamp.IfMonthFirst is not null && order.Value is { } known)
            stamp = stamp.In(known);
        return stamp is { Offset: null, Abbreviation: null } ? stamp with { Offset = headedOffset.Value } : stamp;
    }

    private DateOrder? HeadedOrder() => Spelling.Fold(heading) switch
    {
        var name when name.Contains("ddmmyy", StringComparison.Ordinal) => DateOrder.DayFirst,
        var name when name.Contains("mmddyy", StringComparison.Ordinal) => DateOrder.MonthFirst,
        _ => null,
    };

    /// <summary>The order of the dates that have only one reading, if they all agree.</summary>
    private DateOrder? ObservedOrder()
    {
        var orders = table.Records.Select(record => StampParser.Parse(Text(record))?.Evidence).OfType<DateOrder>();
        return orders.Distinct().ToList() is [var only] ? only : null;
    }

    private Offset? HeadedOffset()
    {
        if (NamedOffset().Match(heading) is not { Success: true } match)
            return null;
        var offset = match.Groups["offset"].Value.Replace(" ", "", StringComparison.Ordinal);
        return offset.Length == 0 ? Offset.Zero : StampParser.ParseOffset(offset) ?? throw table.HeaderError(
            $"the UTC offset in {Spelling.Quote(heading)} is not valid.");
    }

    [GeneratedRegex("^(local|utc|gmt|start)?(date|times?|timestamp|datetime|datum|zeit|uhrzeit|zeitstempel|ts)"
        + "(local|iso8601|(utc|gmt)[0-9]*|(ddmm|mmdd)y+[hms]*(a|tt)?|y+mmdd[thms]*|hhmm(ss)?)?$")]
    private static partial Regex TimeName();

    [GeneratedRegex(@"(?:UTC|GMT)\s?(?<offset>[-+−]\s?[0-9:]+)?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NamedOffset();
}
