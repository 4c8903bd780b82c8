using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>One series of an export: a column, or that part of it whose rows carry one label.</summary>
/// <param name="Label">What the rows' label columns say, joined by "/"; empty in a table without any.</param>
/// <param name="Heading">The column's name, with the rows' unit where a column gives that.</param>
/// <param name="Example">The first value, as it was written.</param>
internal sealed record TrendPoint(TrendFile File, int Column, string Label, string Heading, string Example)
{
    private string ColumnName => File.Header[Column];

    /// <summary>What the point is called within its file; empty where the file's name is all that it has.</summary>
    public string LocalName => Join(Label, TrendFile.IsValueName(ColumnName) ? "" : ColumnName);

    public string FullName => File.Points.Count == 1 && Label.Length == 0 ? File.Name : Join(File.Name, LocalName);

    /// <summary>Every name that a map may use for the point. The shorter ones may fit other points too.</summary>
    public IEnumerable<string> Names
    {
        get
        {
            string[] columns = [ColumnName, Headings.Bare(ColumnName), File.Export.Header[Column]];
            string[] locals = [Label, .. Label.Split('/'), .. columns, .. columns.Select(column => Join(Label, column))];
            string[] files = [File.Name, Path.GetFileName(File.Name), Path.GetFileName(File.Place), File.Title];
            return locals.Concat(files)
                .Concat(files.SelectMany(file => locals.SelectMany(local => new[] { $"{file}/{local}", $"{file}:{local}" })))
                .Where(name => name.Length > 0)
                .Distinct();
        }
    }

    private static string Join(string first, string second) =>
        first.Length == 0 || second.Length == 0 ? first + second : $"{first}/{second}";
}

/// <summary>A mapped point's values as they were read, at 8 bytes each: the points of a row share its time.</summary>
internal sealed class TrendLog(MappedPoint point, ChunkedList<long> ticks)
{
    /// <summary>For a row whose time a clock change leaves in doubt.</summary>
    public const long NoTime = long.MinValue;

    public MappedPoint Point => point;

    public ValueList Values { get; } = new();

    /// <summary>In order of time, and each at the start of its interval where the stamps end those.</summary>
    public List<Sample> ToSamples()
    {
        var timed = Enumerable.Range(0, ticks.Count).Where(row => ticks[row] != NoTime);
        List<Sample> samples =
        [
            .. timed.Where(row => Values[row] is not null).OrderBy(row => ticks[row])
                .Select(row => new Sample(Instant.FromUnixTimeTicks(ticks[row]), Values[row]!.Value)),
        ];
        if (!point.Source.File.Export.Time.StatesEnds)
            return samples;
        var ends = timed.Select(row => ticks[row]).Order().Distinct().Select(Instant.FromUnixTimeTicks).ToList();
        return samples.ConvertAll(sample =>
            sample with { Time = sample.Time - Intervals.LengthAt(ends, ends.BinarySearch(sample.Time), marksEnds: true) });
    }
}

/// <summary>A mapped point's samples, in order of time.</summary>
internal sealed record Trend(MappedPoint Point, List<Sample> Samples);

/// <summary>A point's value at a time, in the product's units; NaN where it is no number.</summary>
internal readonly record struct Sample(Instant Time, double Value);
