using System.Globalization;
using System.Xml;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Meters;

/// <summary>
/// Chooses among a Green Button download's series, and puts them in our units. The codes are those of NAESB's ESPI.
/// </summary>
internal static class GreenButton
{
    private const int NaturalGas = 7;
    private const int Reverse = 19;

    private static readonly Dictionary<long, string> UnitNames =
        new() { [72] = "Wh", [38] = "W", [169] = "therms", [119] = "ft3", [42] = "m3", [31] = "joules", [132] = "Btu" };

    public static Imported Read(InputText text, ImportOptions options)
    {
        var all = GreenButtonFeed.Read(text, options.Warn);
        var wanted = all.FindAll(series => series.Name.StartsWith(options.Column ?? "", StringComparison.OrdinalIgnoreCase));
        if (wanted.Count == 0)
            throw new InputException(
                text.Place, $"no series begins with {Spelling.Quote(options.Column!)}. There are {Names(all)}.");

        // The finest series of each meter is taken, and those that go on where it stops.
        var taken = new List<(GreenButtonSeries Series, Column Column, Measure Measure, string UnitName)>();
        var usable =
            from series in wanted
            let unitName = options.Unit ?? UnitNames.GetValueOrDefault(series.Type.Unit ?? 0, "")
            let measure = Units.Find(Measure.Power, unitName) is null ? Measure.Energy : Measure.Power
            where Units.Find(measure, unitName) is not null && series.Type.Commodity is null or <= 2 or NaturalGas
            where series.Type.FlowDirection != Reverse || options.Column is not null
            let isGas = series.Type.Commodity == NaturalGas || unitName == "therms" || Units.IsGasVolume(unitName)
            let column = options.Meter ?? (isGas ? MeterTable.GasKw : MeterTable.BuildingKw)
            orderby measure != Measure.Energy, series.Readings[0].Length
            select (Series: series, Column: column, measure, unitName);
        foreach (var one in usable)
        {
            if (!taken.Exists(other => other.Column == one.Column && other.Series.Overlaps(one.Series)))
                taken.Add(one);
        }

        if (wanted.Except(taken.Select(one => one.Series)).ToList() is [_, ..] unused)
        {
            options.Warn($"{text.Place}: these series are not used, since they are another meter's, exported, or in no "
                + $"known unit of energy: {Names(unused)}. --column chooses one, and --unit gives its unit.");
        }

        var rows = new MeterRows(text.Place, options.Zone ?? DateTimeZone.Utc, options.Warn);
        foreach (var (series, column, measure, unitName) in taken.OrderBy(one => one.Series.Readings[0].Start))
        {
            var scale = Units.Find(measure, unitName)!.Scale * Math.Pow(10, series.Type.PowerOfTen);
            var readings = series.Readings.ConvertAll(reading => reading with { Value = reading.Value * scale });
            var isRegister = series.Type.IsCumulative && measure == Measure.Energy
                && readings.Zip(readings.Skip(1)).All(pair => pair.First.Value <= pair.Second.Value);
            rows.Add(column, measure, unitName, isRegister ? MeterRows.Differences(readings) : readings);
        }

        return rows.Finish("as Unix time; each starts an interval whose length the file gives");
    }

    private static string Names(IEnumerable<GreenButtonSeries> series) => Spelling.List(series.Select(one => one.Name));
}

/// <summary>What a series of readings measures, in ESPI's codes.</summary>
internal sealed record ReadingType(
    long? Unit, long? Commodity, long? FlowDirection, long PowerOfTen, long? Seconds, bool IsCumulative);

/// <param name="Name">Its number in the file, and its title.</param>
/// <param name="Readings">In order of time, and at least one.</param>
internal sealed record GreenButtonSeries(string Name, ReadingType Type, List<MeterReading> Readings)
{
    public bool Overlaps(GreenButtonSeries other) =>
        Readings[0].Start < other.Readings[^1].End && other.Readings[0].Start < Readings[^1].End;
}

/// <summary>Streams a Green Button download: an Atom feed whose entries are tied together by their links.</summary>
internal sealed class GreenButtonFeed(XmlReader xml, string place)
{
    private const long LatestSeconds = 4_100_000_000;

    private readonly List<Entry> entries = [new()];
    private readonly List<long> linesWithoutValue = [];

    private long Line => ((IXmlLineInfo)xml).LineNumber;

    public static List<GreenButtonSeries> Read(InputText text, Action<string> warn)
    {
        // The text is UTF-8 by now, whatever its declaration says.
        using var reader = new StreamReader(text.OpenStream());
        using var xml = XmlReader.Create(reader, new() { DtdProcessing = DtdProcessing.Prohibit, IgnoreComments = true });
        var feed = new GreenButtonFeed(xml, text.Place);
        try
        {
            feed.ReadEntries();
        }
        catch (XmlException exception)
        {
            throw new InputException(
                text.Place, Math.Max(1, exception.LineNumber), $"this is not valid XML. {exception.Message.Split(" Line ")[0]}");
        }

        if (feed.linesWithoutValue is [var first, ..] lines)
            warn($"{text.Place}: {lines.Count} of its values are missing and left out, the first on line {first}.");
        return feed.Series() is [_, ..] series
            ? series
            : throw new InputException(text.Place, "there is no IntervalReading with a value in it, as Green Button data has.");
    }

    private void ReadEntries()
    {
        while (xml.Read())
        {
            switch (xml.NodeType == XmlNodeType.Element ? xml.LocalName : "")
            {
                case "entry":
                    entries.Add(new());
                    break;
                case "link" when xml.GetAttribute("href") is { } address:
                    entries[^1].Links.Add((xml.GetAttribute("rel"), address.TrimEnd('/')));
                    break;
                case "title":
                    entries[^1].Title = Leaves().GetValueOrDefault("title", "");
                    break;
                case "MeterReading":
                    entries[^1].IsMeterReading = true;
                    break;
                case "ReadingType":
                    entries[^1].Type = ReadType(Line, Leaves());
                    break;
                case "IntervalReading":
                    ReadInterval(Line, Leaves());
                    break;
            }
        }
    }

    private ReadingType ReadType(long line, Dictionary<string, string> leaves)
    {
        long? Code(string name, long least = 0, long most = int.MaxValue) => Whole(leaves, name, least, most, line);
        return new(
            Code("uom"), Code("commodity"), Code("flowDirection"), Code("powerOfTenMultiplier", -12, 12) ?? 0,
            Code("intervalLength"), Code("accumulationBehaviour") is 1 or 2 or 3 or 9);
    }

    private void ReadInterval(long line, Dictionary<string, string> leaves)
    {
        var start = Whole(leaves, "start", 0, LatestSeconds, line)
            ?? throw new InputException(place, line, "the reading has no start.");
        var length = Duration.FromSeconds(Whole(leaves, "duration", 0, int.MaxValue, line) ?? 0);
        if (!leaves.TryGetValue("value", out var written))
        {
            linesWithoutValue.Add(line);
            return;
        }

        entries[^1].Readings.Add(new(Instant.FromUnixTimeSeconds(start), length, Numbers.ParsePlain(written)
            ?? throw new InputException(place, line, $"the value is {Spelling.Quote(written)}, which is not a number.")));
    }

    private long? Whole(Dictionary<string, string> leaves, string name, long least, long most, long line) =>
        !leaves.TryGetValue(name, out var text) ? null
        : long.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= most ? value
        : throw new InputException(
            place, line, $"{name} is {Spelling.Quote(text)}, but must be a whole number from {least} to {most}.");

    /// <summary>The texts within the current element, by the names of the elements that hold them.</summary>
    private Dictionary<string, string> Leaves()
    {
        var (leaves, name) = (new Dictionary<string, string>(), "");
        using var inner = xml.ReadSubtree();
        while (inner.Read())
        {
            if (inner.NodeType == XmlNodeType.Element)
                name = inner.LocalName;
            else if (inner.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                leaves[name] = inner.Value.Trim();
        }

        return leaves;
    }

    /// <summary>
    /// A block belongs to the meter reading that links to it, and that links to its type. Without links, order tells.
    /// </summary>
    private List<GreenButtonSeries> Series()
    {
        var types = entries.FindAll(entry => entry.Type is not null);
        var meters = entries.Where(entry => entry.IsMeterReading).SelectMany(
            entry => entry.Linked("related").Concat(entry.Linked("self").Select(self => $"{self}/IntervalBlock")),
            (entry, address) => (entry, address)).ToLookup(link => link.address, link => link.entry);
        var blocks = new List<((Entry? Meter, Entry? Type) Owner, Entry Block)>();
        var latestType = types.FirstOrDefault();
        foreach (var entry in entries)
        {
            latestType = entry.Type is null ? latestType : entry;
            if (entry.Readings.Count == 0)
                continue;
            var lists = entry.Linked("up").Concat(entry.Linked("self"))
                .Concat(entry.Linked("self").Select(self => self[..Math.Max(0, self.LastIndexOf('/'))]));
            var meter = lists.SelectMany(address => meters[address]).FirstOrDefault();
            var type = meter is null ? null : types.Find(one => one.Linked("self").Intersect(meter.Linked("related")).Any());
            blocks.Add(((meter, type ?? latestType), entry));
        }

        return [.. blocks.GroupBy(one => one.Owner, one => one.Block).Select((alike, index) => Join(index + 1, alike))];
    }

    private static GreenButtonSeries Join(int number, IGrouping<(Entry? Meter, Entry? Type), Entry> blocks)
    {
        var type = blocks.Key.Type?.Type ?? new(null, null, null, 0, null, false);
        var title = blocks.Key.Meter?.Title is [_, ..] own ? own : blocks.Key.Type?.Title;
        var readings = blocks.SelectMany(block => block.Readings).OrderBy(reading => reading.Start).ToList();
        var starts = readings.Select(reading => reading.Start).Distinct().ToList();
        Duration LengthOf(MeterReading reading) => reading.Length > Duration.Zero ? reading.Length
            : type.Seconds is > 0 and { } seconds ? Duration.FromSeconds(seconds)
            : Intervals.LengthAt(starts, starts.BinarySearch(reading.Start), marksEnds: false);
        return new(
            $"{number}: {title}".Trim(), type, readings.ConvertAll(reading => reading with { Length = LengthOf(reading) }));
    }

    private sealed class Entry
    {
        public string Title { get; set; } = "";

        public bool IsMeterReading { get; set; }

        public ReadingType? Type { get; set; }

        public List<(string? Relation, string Address)> Links { get; } = [];

        public List<MeterReading> Readings { get; } = [];

        public IEnumerable<string> Linked(string relation) =>
            Links.Where(link => link.Relation == relation).Select(link => link.Address);
    }
}
