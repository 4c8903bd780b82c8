using System.Text.RegularExpressions;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Prices;

/// <summary>Reads a price file of any known kind, which it tells by the content and not by the name.</summary>
internal static partial class PriceImport
{
    private const string SmardZone = "Europe/Berlin";

    public static Imported Read(InputText text, ImportOptions options)
    {
        var json = text.LooksLikeJson ? JsonParser.Parse(text) : null;
        if (json is not null && json["unix_seconds"] is null)
        {
            if (Urdb.Find(json).ToList() is [_, ..] rates)
                return Urdb.Read(rates, options);
            if (!JsonSeries.HasRecords(json))
            {
                throw json.Error("there are no energy prices in it: no list of records with times, and neither Energy-Charts' "
                    + "'unix_seconds' nor URDB's 'energyratestructure'.");
            }
        }

        if (options.Year is not null)
            options.Warn($"--year is not used, since {text.Place} has dates of its own.");
        return json?["unix_seconds"] is null
            ? ReadTable(ExportTable.Open(text, options), options)
            : ReadEnergyCharts(json, options);
    }

    private static Imported ReadEnergyCharts(JsonItem root, ImportOptions options)
    {
        // The first version of the API did not state its unit.
        var unit = Units.Find(Measure.Price, root["unit"]?.AsText() ?? options.Unit ?? "EUR/MWh")
            ?? throw root.Error("its unit must be a price for energy, such as \"EUR / MWh\".");
        var rows = new SeriesRows(root.Place, SiteTable.Schema, new(root.Place, DateTimeZone.Utc), options.Warn);
        JsonSeries.AddTo(rows, root.Required("unix_seconds"), [(root.Required("price"), new(SiteTable.PricePerKwh, unit))]);
        var ends = options.StampsEnd is true;
        return new(
            new(rows.Finish(_ => ends), [], [], []), DateTimeZone.Utc,
            $"as Unix time; each {(ends ? "ends" : "starts")} its interval");
    }

    private static Imported ReadTable(ExportTable export, ImportOptions options)
    {
        // SMARD gives every market's prices by the German wall clock, and does not say so.
        var isSmard = SmardHeader().IsMatch(string.Join(';', export.Header.Take(4)));
        if (isSmard && options.NamedZone is null)
            export = new(export.Table, options, DateTimeZoneProviders.Tzdb[SmardZone]);
        var position = options.Column is { } name ? export.Named(name) : ChooseColumn(export, isSmard, options.Warn);
        var column =
            ChosenColumn.Of(export, position, SiteTable.PricePerKwh, export.StatedUnit(position, Measure.Price), Measure.Price);
        var ends = export.Time.EndIntervals();
        var rows = SeriesRows.Read(export, SiteTable.Schema, [column], options.Warn).Finish(_ => ends);
        if (rows is [var first, var second, .., var last])
            export.Time.DoubtStarts(first.Time, second.Time - first.Time, last.Time);
        return new(new(rows, [], [], []), export.Time.Cells.Zone ?? DateTimeZone.Utc, export.Time.Describe(ends));
    }

    private static int ChooseColumn(ExportTable export, bool isSmard, Action<string> warn)
    {
        var header = export.Header;
        if (export.Others is [var only])
            return only;
        if (isSmard && export.Others is [var first, ..])
        {
            warn($"{export.Place}: the first market, {Spelling.Quote(Headings.Bare(header[first]))}, is used. "
                + "--column chooses another.");
            return first;
        }

        var numeric = export.Numeric.ToList();
        var priced = numeric.FindAll(position => PriceName().IsMatch(header[position]));
        var whole = priced.FindAll(position => export.NumbersIn(position).Any() && !PartName().IsMatch(header[position]));
        return new[] { numeric, priced, whole }.FirstOrDefault(found => found.Count == 1) is [var named]
            ? named
            : throw export.Table.HeaderError(
                $"it is not clear which column is the price. Choose with --column among {export.Names(export.Others)}.");
    }

    [GeneratedRegex(@"^(Datum von;Datum bis|Start date;End date|Datum;(Anfang;Ende|Uhrzeit)"
        + @"|Date;(Start;End|Time of day));[^;]*\[.*/MWh\]",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SmardHeader();

    [GeneratedRegex(@"price|preis|prix|tariff|lmp|(/\s?|per.?)[km]wh", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PriceName();

    /// <summary>The parts of a nodal price, which stand beside it.</summary>
    [GeneratedRegex("loss|congestion|component|system.energy", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PartName();
}
