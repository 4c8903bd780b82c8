using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>
/// A trend export of any layout. A file for each point, a wide table and a long one are all the same thing: columns of values,
/// whose rows may be split among points by columns of labels.
/// </summary>
internal sealed partial class TrendFile
{
    private readonly List<int> labels;
    private readonly List<int> values;
    private readonly bool isLong;

    private TrendFile(ExportTable export, string name)
    {
        (Name, Export) = (name, export);
        Header = NamedByKey(export);

        // Beside a column called "Value", a status describes it; without one, a status may well be the point itself.
        isLong = Export.Others.Any(column => IsValueName(Header[column]));
        Title = export.Table.Metadata.FirstOrDefault(entry => TitleKey().IsMatch(Spelling.Fold(entry.Key))).Value
            ?? export.Table.Titles.Select(title => title[0])
                .FirstOrDefault(line => isLong && line.Contains(" / ", StringComparison.Ordinal), "");
        labels = Export.Matching(LabelName()).FindAll(column => isLong || StartsWithText(column) || IsZoneColumn(column));
        values =
        [
            .. Export.Others.Except(labels).Except(isLong ? Export.Statuses : []).Except(Export.UnitColumns)
                .Except(Export.Matching(BookkeepingName())),
        ];
        if (isLong && labels.Count == 0)
        {
            labels = [.. values.Where(column => !IsValueName(Header[column]) && StartsWithText(column)).Take(1)];
            values.RemoveAll(labels.Contains);
        }

        Points = FindPoints();
    }

    public string Name { get; }

    public string Place => Export.Table.Place;

    public ExportTable Export { get; }

    /// <summary>The series that hold a number or a state, in the order of their first.</summary>
    public IReadOnlyList<TrendPoint> Points { get; }

    /// <summary>The columns' names, as any key above the table spells them out.</summary>
    public IReadOnlyList<string> Header { get; }

    /// <summary>The point that a line above the table names, by a key or as a path; empty where none does.</summary>
    public string Title { get; }

    /// <summary>Whether the labels name zones or equipment, and not points or sources.</summary>
    public bool LabelsAreEquipment => labels.Count > 0 && EquipmentName().IsMatch(Spelling.Fold(Header[labels[0]]));

    /// <summary>An export with a time column for each point counts as a file for each, named by its heading or place.</summary>
    /// <param name="name">The file's name without its extension, under any folders inside the one that the user named.</param>
    public static TrendFile[] Open(InputText text, string name, ImportOptions options)
    {
        var exports = ExportTable.OpenEach(text, options);
        string PartName(ExportTable part, int index) => part.Others is [var only] && !IsValueName(part.Table.Header[only])
            ? Headings.Bare(part.Table.Header[only])
            : $"{index + 1}";
        return exports is [var whole]
            ? [new(whole, name)]
            : [.. exports.Select((part, index) => new TrendFile(part, $"{name}/{PartName(part, index)}"))];
    }

    /// <summary>Whether a column's name says only that it holds the value.</summary>
    public static bool IsValueName(string name) => ValueName().IsMatch(Spelling.Fold(Headings.Bare(name)));

    /// <summary>Reads some of the file's points in one pass.</summary>
    public List<TrendLog> Read(IEnumerable<MappedPoint> wanted, Action<string> warn)
    {
        var byLabel = wanted.GroupBy(point => point.Source.Label).ToDictionary(points => points.Key, points =>
        {
            var ticks = new ChunkedList<long>();
            return (Ticks: ticks, Logs: points.Select(point => new TrendLog(point, ticks)).ToList());
        });
        var timeline = Export.Time.NewTimeline();
        foreach (var (record, stamp) in Export.Time.Cells.Rows(warn))
        {
            var label = LabelOf(record);
            if (!byLabel.TryGetValue(label, out var series))
                continue;
            var row = series.Ticks.Count;
            series.Ticks.Add(timeline.Add(stamp, label, row, record.Line)?.ToUnixTimeTicks() ?? TrendLog.NoTime);
            foreach (var log in series.Logs)
                log.Values[row] = ValueOf(record, log.Point);
        }

        foreach (var (label, row, time) in timeline.Settle())
            byLabel[label].Ticks[row] = time.ToUnixTimeTicks();

        // One doubtful hour is no reason to refuse a year's log.
        DoubtfulStamp.Report(timeline.Doubts, warn);
        return [.. byLabel.Values.SelectMany(series => series.Logs)];
    }

    /// <summary>Some systems head their columns "Point_1" and so on, and list what those are above the table.</summary>
    private static List<string> NamedByKey(ExportTable export)
    {
        var key = export.Table.Titles.Where(title => title[1].Length > 0)
            .ToLookup(title => title[0].TrimEnd(':', ' '), title => title[1]);
        return [.. export.Header.Select(name => name is [.., >= '0' and <= '9'] ? key[name].FirstOrDefault(name) : name)];
    }

    /// <summary>What else the key says of a column, which may include its unit.</summary>
    private string KeyedUnits(int column) => Header[column] == Export.Header[column] ? "" : string.Concat(
        Export.Table.Titles.First(title => title[1] == Header[column]).Cells.Skip(2).Select(cell => $" [{cell}]"));

    private double? ValueOf(CsvRecord record, MappedPoint point)
    {
        var (column, measure) = (point.Source.Column, point.Entry.Column.Measure);
        return measure == Measure.People && States.Parse(record[column]) is not null
            ? Export.Value(record, column, Measure.State, Unit.Own, heedsStatus: isLong)
            : Export.Value(record, column, measure, point.Unit, heedsStatus: isLong);
    }

    private List<TrendPoint> FindPoints()
    {
        var points = new List<TrendPoint>();
        var seen = new HashSet<(string, int)>();
        foreach (var record in Export.Table.RecordsAndNotes.Where(record => !record[0].StartsWith('#')))
        {
            var label = LabelOf(record);
            foreach (var column in values.TakeWhile(column => column < record.Cells.Length))
            {
                if (seen.Contains((label, column)) || record[column].Length == 0 || ExportTable.IsText(record[column])
                    || Export.Time.Cells.Read(record) is null)
                    continue;
                var unit = Export.UnitColumns is [var first, ..] ? $" [{record[first]}]" : KeyedUnits(column);
                seen.Add((label, column));
                points.Add(new(this, column, label, Header[column] + unit, record[column]));
            }

            if (points.Count > Limits.Columns)
                throw new InputException(Place, record.Line, $"the file has more points than the limit of {Limits.Columns}.");
            if (labels.Count == 0 && points.Count == values.Count)
                break;
        }

        return points;
    }

    private string LabelOf(CsvRecord record)
    {
        string Part(int column) => CsvText.Unguard(record[column]).Replace('\u00A0', ' ').Trim();
        return labels is [var only] ? Part(only) : string.Join('/', labels.Select(Part));
    }

    private bool StartsWithText(int column) => ExportTable.IsText(Export.First[column]);

    private bool IsZoneColumn(int column) => Spelling.Fold(Header[column]) is "zone" or "zoneid" or "roomid" or "ahu";

    [GeneratedRegex("^(value|val|(present|object|point)value|reading|state|wert|messwert)$")]
    private static partial Regex ValueName();

    [GeneratedRegex("^(point|tag|sensor|object|entity|variable|metric|parameter|quantity|channel|series|topic|trend|source"
        + "|field|zone|room|equipment|device|ahu)(id|name|path|reference)?$|^name(pathreference)?$")]
    private static partial Regex LabelName();

    [GeneratedRegex("^(zone|room|equipment|device|ahu)")]
    private static partial Regex EquipmentName();

    [GeneratedRegex("^(history|point(name)?|trend(log)?(name)?|objectname)$")]
    private static partial Regex TitleKey();

    /// <summary>Folded, a column called "#" has no name left.</summary>
    [GeneratedRegex("^(|id|no|index|row|record|table|trendflags|flags)$")]
    private static partial Regex BookkeepingName();
}
