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
            return Urdb.Find(json).ToList() is [_, ..] rates ? Urdb.Read(rates, options) : throw json.Error(
                "there are no energy prices in it: neither Energy-Charts' 'unix_seconds' nor URDB's 'energyratestructure'.");
        }

        if (options.Year is not null)
            options.Warn($"--year is not used, since {text.Place} has dates of its own.");
        return json is null ? ReadTable(ExportTable.Open(text), options) : ReadEnergyCharts(json, options);
    }

    private static Imported ReadEnergyCharts(JsonItem root, ImportOptions options)
    {
        // The first version of the API did not state its unit.
        var unit = Units.Find(Measure.Price, root["unit"]?.AsText() ?? "EUR/MWh")
            ?? throw root.Required("unit").Expected("a price for energy, such as \"EUR / MWh\"");
        var rows = new SiteRows(root.Place, DateTimeZone.Utc, options.Warn);
        JsonSeries.AddTo(rows, root.Required("unix_seconds"), [(root.Required("price"), new(SiteTable.PricePerKwh, unit))]);
        return new(new(rows.Finish(), [], [], []), DateTimeZone.Utc);
    }

    private static Imported ReadTable(ExportTable export, ImportOptions options)
    {
        // SMARD gives every market's prices by the German wall clock, and does not say so.
        var isSmard = SmardHeader().IsMatch(string.Join(';', export.Table.Header.Take(4)));
        var zone = isSmard ? options.NamedZone ?? DateTimeZoneProviders.Tzdb[SmardZone] : options.Zone;
        var position = options.Column is { } name ? export.Named(name) : ChooseColumn(export, isSmard, options.Warn);
        var heading = export.Table.Header[position];
        var unit = ColumnNames.Match(heading, [SiteTable.PricePerKwh])?.Unit ?? Headings.UnitOf(heading, Measure.Price)
            ?? Units.Find(Measure.Price, heading) ?? throw export.Table.HeaderError(
                $"the column {Spelling.Quote(heading)} names no unit. "
                + "Call it 'price_per_kwh', 'price_per_mwh' or 'price_ct_per_kwh'.");
        var rows = SiteRows.Read(export, [(position, new(SiteTable.PricePerKwh, unit))], zone, options);
        return new(new(rows, [], [], []), zone ?? DateTimeZone.Utc);
    }

    private static int ChooseColumn(ExportTable export, bool isSmard, Action<string> warn)
    {
        var header = export.Table.Header;
        if (export.Others is [var only])
            return only;
        if (isSmard && export.Others is [var first, ..])
        {
            warn($"{export.Table.Place}: the first market, {Spelling.Quote(Headings.Bare(header[first]))}, is used. "
                + "--column chooses another.");
            return first;
        }

        return export.Others.Where(position => PriceName().IsMatch(header[position])).ToList() is [var named]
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
}
