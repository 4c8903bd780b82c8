using System.Text.RegularExpressions;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Trends;

/// <summary>Turns trend exports into a building's tables, each point at its own times.</summary>
internal static partial class TrendImport
{
    /// <summary>A row holds for a day at most, but a change-of-value log's state holds until it changes.</summary>
    private static readonly Duration LongestHold = Duration.FromDays(1);

    /// <summary>A log that is silent for longer than this was not running.</summary>
    private static readonly Duration LongestSilence = Duration.FromDays(31);

    public static Imported Read(IReadOnlyList<TrendFile> files, PointMap map, ImportOptions options)
    {
        var zone = options.Zone ?? DateTimeZone.Utc;
        var series = map.Match(files, options.Warn)
            .GroupBy(point => point.Source.File)
            .SelectMany(file => file.Key.Read(file, options))
            .Select(trend => trend with { Samples = TrendChecks.Clean(trend.Point, trend.Samples, zone, options.Warn) })
            .Select(trend => trend with { Samples = Interpret(trend.Point, trend.Samples, options) })
            .ToList();
        TrendChecks.ReportDeadBoxes(series, options.Building, options.Warn);
        series.RemoveAll(trend => trend.Samples.Count == 0);
        foreach (var rivals in series.GroupBy(trend => (trend.Point.Entry.Column, trend.Point.Entry.Key)))
            CheckRivals([.. rivals.OrderBy(one => one.Samples[0].Time)], map.Place, options.Warn);

        var tables = TableSchema.All.ToDictionary(schema => schema, _ => new RowSet());
        foreach (var ((_, entry, _), samples) in series)
        {
            foreach (var (time, value) in samples)
                tables[entry.Table].Merge(entry.Table.RowOf(time, entry.Key, entry.Column, value));
        }

        return new(BuildingTables.From(schema => [.. tables[schema].Rows.OrderBy(row => row.Time)]), zone);
    }

    private static List<Sample> Interpret(MappedPoint point, List<Sample> samples, ImportOptions options)
    {
        var (title, column) = (TrendChecks.Title(point), point.Entry.Column);
        if (column == AhuTable.OutdoorAirFraction && DamperName().IsMatch(point.Source.FullName))
            options.Warn($"{title}: a damper's position is only a rough guide to the share of outdoor air.");
        if (column != ZoneTable.Occupants || States.Parse(point.Source.Example) is null)
            return column.Measure == Measure.State ? Held(samples) : samples;

        var design = options.Building?.Model.Zones.First(zone => zone.Id == point.Entry.Key).DesignOccupants;
        options.Warn($"{title}: it tells whether the zone is occupied, not by how many. That counts as "
            + (design is null ? "one person." : $"its designOccupants, {design}."));
        return Held(samples.ConvertAll(sample => sample with { Value = sample.Value * (design ?? 1) }));
    }

    /// <summary>Repeats a state daily until its next change, so that a weekend's "Off" lasts the weekend.</summary>
    private static List<Sample> Held(List<Sample> changes)
    {
        var held = new List<Sample>();
        foreach (var change in changes)
        {
            while (held is [.., var last] && change.Time - last.Time is var gap && gap > LongestHold && gap <= LongestSilence)
                held.Add(last with { Time = last.Time + LongestHold });
            held.Add(change);
        }

        return held;
    }

    /// <summary>
    /// Several points may feed one column, as each month's file does. It is suspect where they cover the same time.
    /// </summary>
    private static void CheckRivals(List<Trend> rivals, string mapPlace, Action<string> warn)
    {
        foreach (var (earlier, later) in rivals.Zip(rivals.Skip(1)))
        {
            var overlap = later.Samples.TakeWhile(sample => sample.Time < earlier.Samples[^1].Time).ToList();
            if (overlap.Count == 0 || 2 * overlap.Except(earlier.Samples).Count() <= overlap.Count)
                continue;
            var (entry, both) = (later.Point.Entry, Spelling.List([earlier.Point.Source.FullName, later.Point.Source.FullName]));
            if (entry == earlier.Point.Entry && later.Point.Source.File != earlier.Point.Source.File)
            {
                throw new InputException(
                    mapPlace, entry.Line, $"{Spelling.Quote(entry.Point)} fits points that disagree. Name one of {both}.");
            }

            warn($"{mapPlace}, line {entry.Line}: {both} both give {entry.Column.Name} for the same period, and their values are "
                + "interleaved. If they are different sensors, map only one.");
        }
    }

    [GeneratedRegex("dpr|damper|dpos", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DamperName();
}
