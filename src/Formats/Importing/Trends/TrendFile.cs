using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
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
    private readonly List<int> statuses;
    private readonly List<int> units;

    private TrendFile(ExportTable export, string name)
    {
        (Name, Export) = (name, export);
        List<int> Named(Regex pattern) => [.. Export.Others.Where(column => pattern.IsMatch(Spelling.Fold(Header[column])))];

        // Beside a column called "Value", a status describes it; without one, a status may well be the point itself.
        var isLong = Export.Others.Any(column => IsValueName(Header[column]));
        statuses = isLong ? Named(StatusName()) : [];
        units = Named(UnitName());
        labels = Named(LabelName()).FindAll(column => isLong || StartsWithText(column) || IsZoneColumn(column));
        values = [.. Export.Others.Except([.. labels, .. statuses, .. units, .. Named(BookkeepingName())])];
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

    public IReadOnlyList<string> Header => Export.Table.Header;

    /// <summary>Whether the labels name zones or equipment, and not points or sources.</summary>
    public bool LabelsAreEquipment => labels.Count > 0 && EquipmentName().IsMatch(Spelling.Fold(Header[labels[0]]));

    /// <summary>An export with a time column for each point counts as a file for each, named by its heading or place.</summary>
    /// <param name="name">The file's name without its extension, under any folders inside the one that the user named.</param>
    public static TrendFile[] Open(InputText text, string name)
    {
        var exports = ExportTable.OpenEach(text);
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
    public IEnumerable<Trend> Read(IEnumerable<MappedPoint> wanted, ImportOptions options)
    {
        var series = wanted.Select(point => (Point: point, Cells: new List<(int Row, double Value)>())).ToList();
        var byLabel = series.ToLookup(one => one.Point.Source.Label);
        var numbers = new NumberCells(Export.Table, values);
        var timeline = new Timeline(Place, options.Zone);
        var rows = Export.Rows(options).Where(entry => byLabel.Contains(LabelOf(entry.Record)));
        foreach (var (row, (record, stamp)) in rows.Index())
        {
            var label = LabelOf(record);
            timeline.Add(stamp, label, record.Line);
            foreach (var (point, cells) in byLabel[label])
            {
                if (ValueOf(record, point, numbers) is { } value)
                    cells.Add((row, value));
            }
        }

        // One doubtful hour is no reason to refuse a year's log.
        var times = timeline.ResolveOrSkip(doubt => options.Warn($"{doubt.Message} Rows like it are left out."));
        return series.Select(one => new Trend(one.Point, one.Cells
            .Where(cell => times[cell.Row] is not null)
            .Select(cell => new Sample(times[cell.Row]!.Value, cell.Value))
            .OrderBy(sample => sample.Time)
            .ToList()));
    }

    private double? ValueOf(CsvRecord record, MappedPoint point, NumberCells numbers)
    {
        var cell = record[point.Source.Column];
        if (States.IsMissing(cell))
            return null;
        if (statuses.Exists(column => BadStatus().IsMatch(record[column])))
            return double.NaN;
        var measure = point.Entry.Column.Measure;
        return measure == Measure.People && States.Parse(cell) is { } occupied
            ? occupied
            : numbers.Read(record, point.Source.Column, measure, point.Unit);
    }

    private List<TrendPoint> FindPoints()
    {
        var points = new List<TrendPoint>();
        var seen = new HashSet<(string, int)>();
        foreach (var record in Export.Table.Records.Where(record => !record[0].StartsWith('#')))
        {
            var label = LabelOf(record);
            foreach (var column in values.TakeWhile(column => column < record.Cells.Length))
            {
                if (seen.Contains((label, column)) || record[column].Length == 0 || ExportTable.IsText(record[column]))
                    continue;
                var unit = units is [var first, ..] ? $" [{record[first]}]" : "";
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

    private string LabelOf(CsvRecord record) => string.Join('/', labels.Select(column => CsvText.Unguard(record[column])));

    private bool StartsWithText(int column) => ExportTable.IsText(Export.First[column]);

    private bool IsZoneColumn(int column) => Spelling.Fold(Header[column]) is "zone" or "zoneid" or "roomid" or "ahu";

    [GeneratedRegex("^(value|val|presentvalue|reading|state|wert|messwert)$")]
    private static partial Regex ValueName();

    [GeneratedRegex("^(point|tag|sensor|object|entity|variable|metric|parameter|quantity|channel|series|topic|trend|source"
        + "|zone|room|equipment|device|ahu)(id|name|path)?$|^name$")]
    private static partial Regex LabelName();

    [GeneratedRegex("^(zone|room|equipment|device|ahu)")]
    private static partial Regex EquipmentName();

    [GeneratedRegex("^(status|quality|reliability|statusflags)$")]
    private static partial Regex StatusName();

    [GeneratedRegex("^(units?|uom|einheit)$")]
    private static partial Regex UnitName();

    /// <summary>Folded, a column called "#" has no name left.</summary>
    [GeneratedRegex("^(|id|no|index|row|record|trendflags|flags)$")]
    private static partial Regex BookkeepingName();

    [GeneratedRegex(@"\b(fault|down|stale|bad|null|disabled|unreliable|offline|error)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BadStatus();
}
