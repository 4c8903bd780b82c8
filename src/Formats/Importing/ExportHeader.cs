using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>Finds the header of another program's table, under whatever titles, keys and metadata.</summary>
internal static partial class ExportHeader
{
    /// <summary>What the manuals of AEMO, DWD, PVGIS and the Iowa Environmental Mesonet say, and their files do not.</summary>
    private static readonly Dictionary<string, string> Implied = new()
    {
        ["SETTLEMENTDATE"] = "interval end, UTC+10",
        ["RRP"] = "$/MWh",
        ["TT_TU"] = "°C",
        ["T2m"] = "°C",
        ["G(h)"] = "W/m²",
        ["tmpc"] = "°C",
        ["tmpf"] = "°F",
    };

    public static CsvTable Find(InputText text) =>
        CsvTable.Find(text, (row, below) => NamesTimes(row, below) && HeadsValues(row, below))
        ?? CsvTable.Find(text, NamesTimes)
        ?? CsvTable.Find(text, IsAboveDates)
        ?? throw new InputException(
            text.Place,
            text.IsBlank ? "it is empty." : "there is no table here: no header with rows of times and values under it.");

    public static CsvTable WithImpliedUnits(CsvTable table) => table.Header.Any(Implied.ContainsKey)
        ? table.WithHeader(
            [.. table.Header.Select(name => Implied.TryGetValue(name, out var unit) ? $"{name} [{unit}]" : name)])
        : table;

    /// <summary>The table with the rows under its header, such as one of units, taken into its names.</summary>
    public static CsvTable WithSubheadings(CsvTable table) => table.WithSubheadings(
        [.. table.RecordsAndNotes.Take(CsvTable.MostSubheadings).TakeWhile(record => IsSubheading(record.Cells))]);

    private static bool NamesTimes(string[] row, IEnumerable<string[]> below) =>
        row.Length > 1 && row.Any(name => TimeColumns.SuggestsTime(name) || TimeColumns.IsYearName(name))
        && !row.Any(TimeColumns.IsDate) && Body(below) is [var first, ..]
        && (row.Zip(first).Any(column => TimeColumns.SuggestsTime(column.First) && StampParser.Parse(column.Second) is not null)
            || TimeColumns.Find(row, [new(0, first)]) is { Date.Count: 3 });

    /// <summary>Metadata has dates under names too, but no number beside them, or another header soon after.</summary>
    private static bool HeadsValues(string[] row, IEnumerable<string[]> below) => Body(below) is [var first, .. var next]
        && first.Any(cell => cell.Length > 0 && !ExportTable.IsText(cell) && !IsTime(cell))
        && !next.Exists(cells => IsHeader(cells) && !cells.SequenceEqual(row));

    private static bool IsAboveDates(string[] row, IEnumerable<string[]> below) =>
        row.Length > 1 && row.Skip(1).Any(cell => cell.Length > 0) && !row.Any(TimeColumns.IsDate)
        && below.Take(1).Any(cells => cells.Any(TimeColumns.IsDate));

    private static List<string[]> Body(IEnumerable<string[]> below) =>
        [.. below.SkipWhile(cells => IsSubheading(cells) && !IsHeader(cells))];

    /// <summary>A row of units or of types may speak of times too.</summary>
    private static bool IsHeader(string[] cells) => IsSubheading(cells) && cells.Count(cell => cell.Length > 0) > 1
        && !cells.Any(cell => Spelling.Fold(cell) is "string" or "number" or "double" or "float")
        && cells.Any(cell => TimeColumns.SuggestsTime(cell) && !TimeUnit().IsMatch(Spelling.Fold(cell)));

    private static bool IsSubheading(string[] cells) => !cells.Any(cell => Numbers.ParsePlain(cell) is not null || IsTime(cell));

    private static bool IsTime(string cell) => TimeColumns.IsClock(cell) || StampParser.Parse(cell) is not null;

    /// <summary>What a row of units says of a time, such as "yyyy-mm-dd hh:mm".</summary>
    [GeneratedRegex("^([ymdhst]+|(utc|gmt)[0-9]*|localtime|hours?|unix)$")]
    private static partial Regex TimeUnit();
}
