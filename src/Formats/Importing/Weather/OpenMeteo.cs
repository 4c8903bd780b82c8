using System.Text.Json;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Weather;

/// <summary>
/// Reads Open-Meteo's forecasts and archives. All of a response's times have the one offset that it states, even across a
/// clock change, so its time zone's name is of no use.
/// </summary>
internal static class OpenMeteo
{
    private const string OffsetKey = "utc_offset_seconds";
    private const string TempName = "temperature2m";
    private const string HumidityName = "relativehumidity2m";
    private const string SunName = "shortwaveradiation";

    private static readonly Bounds OffsetSeconds = new(-18 * 3600, 18 * 3600);

    /// <summary>The site rows of a JSON response: temperature and, where they were asked for, humidity and sun.</summary>
    /// <exception cref="InputException">It is an error response, or holds no temperature.</exception>
    public static IReadOnlyList<Row> ReadJson(Stream stream, string place) =>
        ReadJson(InputText.From(stream, place), new(_ => { })).Tables.Site;

    public static Imported ReadJson(InputText text, ImportOptions options)
    {
        var root = JsonParser.Parse(text);
        if (root.Kind == JsonValueKind.Array)
            root = root.Children is [var only] ? only : throw SeveralPlaces(text.Place, root.Line);
        if (root["error"] is { Kind: JsonValueKind.True })
            throw root.Error($"Open-Meteo answered with an error: {Spelling.Quote(root["reason"]?.Text ?? "")}.");

        var zone = options.FileZone ?? (root[OffsetKey] is { } offset ? Fixed(offset.AsWhole(OffsetSeconds)) : options.Zone);
        var blocks = ((string[])["hourly", "minutely_15"]).Select(name => ReadBlock(root, name, zone, options));
        return Combine(blocks, zone, text.Place, options);
    }

    /// <returns>Null where the file is not Open-Meteo's.</returns>
    public static Imported? ReadCsv(InputText text, ImportOptions options)
    {
        if (CsvTable.Find(text, (row, _) => row.Contains(OffsetKey, StringComparer.OrdinalIgnoreCase)) is not { } file)
            return null;
        var sections = file.Sections(row => row.Any(StartsSection)).ToList();
        var zone = options.FileZone ?? ReadOffset(sections[0]);

        // The current weather is a table of one row, off the others' grid.
        var tables = sections.Skip(1).Where(section => section.Records.Any()).ToList();
        var series = tables.FindAll(section => section.Records.Skip(1).Any()) is { Count: > 0 } longer ? longer : tables;
        return Combine(series.Select(section => ReadSection(new(section, options, zone), options)), zone, text.Place, options);
    }

    private static bool StartsSection(string name) => name.ToLowerInvariant() is "time" or "current_weather_time" or OffsetKey;

    private static RowTable ReadBlock(JsonItem root, string name, DateTimeZone? zone, ImportOptions options)
    {
        if (root[name] is not { } block)
            return new(SiteTable.Schema);
        var units = root[name + "_units"];
        string Heading(JsonItem list) => units?[list.Name] is { } unit ? $"{list.Name} ({unit.Text})" : list.Name;
        var headings = block.Children.Select(Heading).ToList();
        var series = Choose(headings, root.Place, options)
            .ConvertAll(found => (block.Children[found.Position], new ColumnInUnit(found.Column, found.Unit)));
        if (series.Count == 0)
            return new(SiteTable.Schema);
        var rows = new SeriesRows(root.Place, SiteTable.Schema, new(root.Place, zone), options.Warn);
        JsonSeries.AddTo(rows, block.Required("time"), series);
        return Finish(rows, options);
    }

    private static RowTable ReadSection(ExportTable export, ImportOptions options) =>
        Choose(export.Header, export.Place, options) is { Count: > 0 } columns
            ? Finish(SeriesRows.Read(export, SiteTable.Schema, columns, options.Warn), options)
            : new(SiteTable.Schema);

    /// <summary>Radiation is the mean of the step before its stamp, while a row holds from its time on.</summary>
    private static RowTable Finish(SeriesRows rows, ImportOptions options) =>
        rows.Finish(column => options.StampsEnd ?? column == SiteTable.SolarWM2);

    private static DateTimeZone ReadOffset(CsvTable places)
    {
        if (places.Records.Take(2).ToList() is not [var place])
            throw SeveralPlaces(places.Place, places.HeaderLine);
        var cell = place[places.Header.TakeWhile(name => !name.Equals(OffsetKey, StringComparison.OrdinalIgnoreCase)).Count()];
        return Numbers.ParsePlain(cell) is { } seconds && OffsetSeconds.Contains(seconds) && seconds % 60 == 0
            ? Fixed((int)seconds)
            : throw new InputException(places.Place, place.Line, $"{OffsetKey} is no UTC offset: {Spelling.Quote(cell)}.");
    }

    /// <summary>The air's temperature and humidity at 2 m, among those of the soil, of other heights and of whole days.</summary>
    private static List<ChosenColumn> Choose(IReadOnlyList<string> headings, string place, ImportOptions options)
    {
        var chosen = new List<ChosenColumn>();
        (Column, string)[] wanted =
        [
            (SiteTable.OutdoorTempC, options.Column ?? TempName), (SiteTable.OutdoorRhPct, HumidityName),
            (SiteTable.SolarWM2, SunName),
        ];
        foreach (var (column, name) in wanted)
        {
            var start = Spelling.Fold(name);
            var fitting = headings.Index().Where(heading => Fits(heading.Item, start)).ToList();
            if (fitting.Count == 0)
                continue;
            var (position, heading) = fitting.OrderBy(one => Spelling.Fold(Headings.Bare(one.Item)) != start).First();
            if (fitting.Count > 1)
                options.Warn($"{place}: of {fitting.Count} series for {column.Name}, {Spelling.Quote(heading)} is used.");
            chosen.Add(new(position, column, column.Measure, UnitOf(heading, column, place)));
        }

        return chosen;
    }

    private static bool Fits(string heading, string start) => Spelling.Fold(Headings.Bare(heading)) is var name
        && name.StartsWith(start, StringComparison.Ordinal) && name[start.Length..] is not ("max" or "min" or "mean"
            or "sum" or "instant");

    private static Unit UnitOf(string heading, Column column, string place) => Headings.UnitOf(heading, column.Measure)
        ?? (heading == Headings.Bare(heading)
            ? Unit.Own
            : throw new InputException(place, $"the unit of {Spelling.Quote(heading)} is not one for {column.Name}."));

    private static Imported Combine(
        IEnumerable<IReadOnlyList<Row>> blocks, DateTimeZone? zone, string place, ImportOptions options)
    {
        var rows = new RowTable(SiteTable.Schema);
        foreach (var row in blocks.SelectMany(block => block).InTimeOrder())
            rows.Add(row.Time, "", row.Values);
        rows.MergeDuplicates();
        zone ??= DateTimeZone.Utc;
        var ends = options.StampsEnd switch
        {
            null => "the sun is moved to the start of the step that it is the mean of",
            true => "each ends its interval, as --stamps says",
            false => "each value holds from its stamp",
        };
        return rows.Holds(SiteTable.OutdoorTempC)
            ? new(new(rows, [], [], []), zone, $"on the clock of {zone.Id}; {ends}")
            : throw new InputException(place, $"there is no hourly {Spelling.Quote(options.Column ?? "temperature_2m")} in it. "
                + "Ask Open-Meteo for hourly=temperature_2m,relative_humidity_2m.");
    }

    private static DateTimeZone Fixed(int offsetSeconds) => DateTimeZone.ForOffset(Offset.FromSeconds(offsetSeconds));

    private static InputException SeveralPlaces(string place, long line) =>
        new(place, line, "it must hold the weather of exactly one location. Ask Open-Meteo for the building's alone.");
}
