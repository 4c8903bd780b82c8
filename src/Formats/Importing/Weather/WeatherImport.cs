using System.Text.RegularExpressions;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Weather;

/// <summary>Reads a weather file of any known kind, which it tells by the content and not by the name.</summary>
internal static partial class WeatherImport
{
    public static Imported Read(InputText text, ImportOptions options)
    {
        if (Epw.Recognises(text))
            return Epw.Read(text, options);
        var openMeteo = !text.LooksLikeJson ? OpenMeteo.ReadCsv(text, options)
            : JsonSeries.HasRecords(JsonParser.Parse(text)) ? null
            : OpenMeteo.ReadJson(text, options);
        return TypicalYear.Lay(openMeteo ?? ReadPlain(ExportTable.Open(text, options), options), text.Place, options);
    }

    /// <summary>NOAA's hourly data and TMY3 keep standard time all year, and the German weather service keeps UTC.</summary>
    private static DateTimeZone? OwnClock(ExportTable export, DateTimeZone? zone) =>
        export.Header.Contains("MESS_DATUM") ? DateTimeZone.Utc
        : export.Header.Intersect(["HourlyDryBulbTemperature", "Dry-bulb (C)"]).Any() && zone is not null
            && export.Time.Cells.First is { Local.Year: var year } ? ZoneNames.StandardTimeOf(zone, year)
        : null;

    private static Imported ReadPlain(ExportTable export, ImportOptions options)
    {
        if (OwnClock(export, options.Zone) is { } clock)
            export = new(export.Table, options, clock);
        var temps = options.Column is { } name ? [export.Named(name)] : Candidates(export, SiteTable.OutdoorTempC, TempName());
        if (temps is not [var temp])
        {
            throw export.Table.HeaderError(
                "it is not clear which column is the outdoor temperature. "
                + $"Choose with --column among {export.Names(export.Others)}.");
        }

        var unit = export.StatedUnit(temp, Measure.Temperature);
        List<ChosenColumn> columns = [ChosenColumn.Of(export, temp, SiteTable.OutdoorTempC, unit, Measure.Temperature)];
        (Column, Regex)[] optional =
            [(SiteTable.OutdoorRhPct, HumidityName()), (SiteTable.OutdoorCo2Ppm, Co2Name()), (SiteTable.SolarWM2, SunName())];
        foreach (var (column, pattern) in optional)
        {
            var found = Candidates(export, column, pattern);
            if (found is [var only] && UnitOf(export, only, column) is { } own)
                columns.Add(new(only, column, column.Measure, own));
            else if (found.Count > 0)
                options.Warn($"{export.Place}: {export.Names(found)} is not used. Call one column '{column.Name}' to import it.");
        }

        // Where days run to hour 24, as in a typical year's file, the air is still that of the stamp itself.
        var time = export.Time;
        var rows = SeriesRows.Read(export, SiteTable.Schema, columns, options.Warn)
            .Finish(column => column == SiteTable.SolarWM2 ? time.MarksEnds : time.StatesEnds);
        return new(new(rows, [], [], []), time.Cells.Zone ?? DateTimeZone.Utc, time.Describe(time.StatesEnds));
    }

    /// <summary>The column with our own name, or else all whose names suggest the quantity.</summary>
    private static List<int> Candidates(ExportTable export, Column column, Regex pattern)
    {
        var own = export.Others.Where(position => ColumnNames.Match(export.Header[position], [column]) is not null).ToList();
        var named = export.Matching(pattern).Except(export.Matching(AsideName())).ToList();
        return own.Count == 1 ? own : named.Count == 1 ? named : [.. named.Intersect(export.Numeric)];
    }

    /// <summary>The unit that is stated, or the only one that the values can be in.</summary>
    private static Unit? UnitOf(ExportTable export, int position, Column column) =>
        export.StatedUnit(position, column.Measure) is { } name ? Units.Find(column.Measure, name)
        : export.Header[position] != Headings.Bare(export.Header[position]) ? null
        : column == SiteTable.OutdoorRhPct && !export.NumbersIn(position).Any(value => value.Under(DecimalMark.Point) > 2) ? null
        : Unit.Own;

    [GeneratedRegex("^(?!.*(dew|wet|soil|apparent|feels)).*(temp|drybulb)|^airt|^(t2m|tair|oat|tmp|tttu)(deg)?[cf]{0,2}$")]
    private static partial Regex TempName();

    [GeneratedRegex("^(?!.*(abs|specific|ratio)).*(humid|feuchte)|^(rh|relh|rftu)")]
    private static partial Regex HumidityName();

    [GeneratedRegex("co2")]
    private static partial Regex Co2Name();

    [GeneratedRegex("^(ghi|global(hor|rad|strahl|solar|irr)|shortwaveradiation|solar(rad|irr)|irradiance|ghwm2|allskysfcswdwn)")]
    private static partial Regex SunName();

    /// <summary>Columns that say something about a quantity, and are not its series.</summary>
    [GeneratedRegex("daily|monthly|^(min|max)|temp.*(min|max)(imum)?$|flag|source|uncert|quality|illum")]
    private static partial Regex AsideName();
}
