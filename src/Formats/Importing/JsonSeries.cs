using System.Text.Json;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Importing;

/// <summary>Reads series that JSON gives as parallel lists: one of times, and one for each quantity.</summary>
internal static class JsonSeries
{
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

    private static ReadValue ValueOf(JsonItem item, ColumnInUnit match) => new(
        match.Column,
        item.Kind == JsonValueKind.Null ? null : match.Unit.Convert(Numbers.ParsePlain(item.Text) ?? double.NaN),
        item.Text);
}
