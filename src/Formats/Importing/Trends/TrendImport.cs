using System.Text.RegularExpressions;
using HvacCloud.Formats.Buildings;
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
        var mapped = map.Match(files, options.Warn);
        var byFile = mapped.ToLookup(point => point.Source.File);
        var logs = new Dictionary<MappedPoint, TrendLog>();

        // A file is read when its first point is needed, and a point is let go once it is in its table.
        Trend Take(MappedPoint point)
        {
            foreach (var read in logs.ContainsKey(point) ? [] : point.Source.File.Read(byFile[point.Source.File], options.Warn))
                logs[read.Point] = read;
            logs.Remove(point, out var log);
            return new(
                point, Interpret(point, TrendChecks.Clean(point, log!.ToSamples(), zone, options.Warn), map.Place, options));
        }

        var tables = TableSchema.All.ToDictionary(schema => schema, schema => new RowTable(schema));
        var peaks = new List<(MappedPoint Point, double KgS)>();
        foreach (var owner in mapped.GroupBy(point => (point.Entry.Table, point.Entry.Key)))
        {
            var trends = owner.Select(Take).Where(trend => trend.Samples.Count > 0).ToList();
            foreach (var rivals in trends.GroupBy(trend => trend.Point.Entry.Column))
                CheckRivals([.. rivals.OrderBy(one => one.Samples[0].Time)], map.Place, options.Warn);
            peaks.AddRange(TrendChecks.PeakFlow(trends));
            AddRows(tables[owner.Key.Table], owner.Key.Table, trends);
        }

        TrendChecks.ReportDeadBoxes(peaks, options.Building, options.Warn);
        var ways = byFile.CountBy(file => file.Key.Export.Time.Describe(file.Key.Export.Time.StatesEnds)).ToList();
        return new(
            BuildingTables.From(schema => tables[schema]),
            zone,
            string.Join("; and ", ways.Select(way => ways.Count == 1 ? way.Key : $"in {way.Value} of the files {way.Key}")));
    }

    /// <summary>Adds one zone's or AHU's trends, with a row for each time that any of them has.</summary>
    private static void AddRows(RowTable table, TableSchema schema, List<Trend> trends)
    {
        var (next, values) = (new int[trends.Count], new double?[schema.Columns.Count]);
        var ahead =
            new PriorityQueue<int, (Instant Time, int Trend)>(trends.Select((trend, i) => (i, (trend.Samples[0].Time, i))));
        while (ahead.TryDequeue(out var i, out var at))
        {
            var (entry, samples) = (trends[i].Point.Entry, trends[i].Samples);
            values[entry.Column.Index] = samples[next[i]++].Value;
            if (next[i] < samples.Count)
                ahead.Enqueue(i, (samples[next[i]].Time, i));
            if (ahead.TryPeek(out _, out var following) && following.Time == at.Time)
                continue;
            table.Add(at.Time, entry.Key, values);
            Array.Clear(values);
        }
    }

    private static List<Sample> Interpret(MappedPoint point, List<Sample> samples, string mapPlace, ImportOptions options)
    {
        var (title, column) = (TrendChecks.Title(point), point.Entry.Column);
        if (samples.Select(sample => SafeBand.Objection(column, sample.Value)).OfType<string>().FirstOrDefault() is { } cause)
            throw new InputException(mapPlace, point.Entry.Line, $"{title}: {cause}");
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
