using System.Text.Json;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>Reads the two ways in which JSON gives a series: a list of records, or parallel lists.</summary>
internal static class JsonSeries
{
    private const int MostKeys = 500;

    public static bool HasRecords(JsonItem root) => RecordLists(root).Any();

    /// <summary>A document's longest list of records, however deep, as a table with a column for each key.</summary>
    public static CsvTable AsTable(JsonItem root)
    {
        var list = RecordLists(root).MaxBy(one => one.Children.Count)
            ?? throw root.Error("it holds no list of records, each with a time and a value.");
        string[] names = [.. list.Children.SelectMany(Fields).Select(field => field.Name).Distinct().Take(MostKeys)];
        var rows = list.Children.Select(record =>
        {
            var cells = Fields(record).ToLookup(field => field.Name, field => field.Text);
            return new CsvRecord(record.Line, Array.ConvertAll(names, name => cells[name].FirstOrDefault("")));
        });
        return new(root.Place, new(list.Line, names), rows);
    }

    /// <summary>Reads a list of times, and a parallel one for each quantity.</summary>
    public static void AddTo(SeriesRows rows, JsonItem times, IReadOnlyList<(JsonItem Values, ColumnInUnit Match)> series)
    {
        var count = times.AsList().Count;
        if (series.Select(one => one.Values).FirstOrDefault(values => values.AsList().Count != count) is { } uneven)
            throw uneven.Error($"there are {count} times, but {uneven.Children.Count} values of {Spelling.Quote(uneven.Name)}.");

        foreach (var (i, time) in times.Children.Index())
        {
            var stamp = StampParser.Parse(time.Text) ?? throw time.Error(Times.NotATime(time.Text));
            rows.Add(time.Line, stamp, series.Select(one => ValueOf(one.Values.Children[i], one.Match)));
        }
    }

    private static IEnumerable<JsonItem> RecordLists(JsonItem item) =>
        item is { Kind: JsonValueKind.Array, Children: [{ Kind: JsonValueKind.Object } first, ..] }
        && Fields(first).Any(field => StampParser.Parse(field.Text) is not null)
            ? [item]
            : item.Children.SelectMany(RecordLists);

    /// <summary>A record's values, with those of the objects inside it.</summary>
    private static IEnumerable<JsonItem> Fields(JsonItem record) => record.Children.SelectMany(member => member.Kind switch
    {
        JsonValueKind.Object => Fields(member).Select(inner => inner with { Name = $"{member.Name} {inner.Name}" }),
        JsonValueKind.Array or JsonValueKind.Null => [],
        _ => [member],
    });

    private static ReadValue ValueOf(JsonItem item, ColumnInUnit match) => new(
        match.Column,
        item.Kind == JsonValueKind.Null ? null : match.Unit.Convert(Numbers.ParsePlain(item.Text) ?? double.NaN),
        item.Text);
}
