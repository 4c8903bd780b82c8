using System.Text.RegularExpressions;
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
        if (options.Year is not null)
            options.Warn($"--year is not used, since {text.Place} has dates of its own.");
        return text.LooksLikeJson
            ? OpenMeteo.ReadJson(text, options)
            : OpenMeteo.ReadCsv(text, options) ?? ReadPlain(text, options);
    }

    private static Imported ReadPlain(InputText text, ImportOptions options)
    {
        var export = ExportTable.Open(text);
        var header = export.Table.Header;
        var temps = options.Column is { } name ? [export.Named(name)] : Candidates(export, SiteTable.OutdoorTempC, TempName());
        if (temps is not [var temp])
        {
            throw export.Table.HeaderError(
                "it is not clear which column is the outdoor temperature. "
                + $"Choose with --column among {export.Names(export.Others)}.");
        }

        var unit = Headings.UnitOf(header[temp], Measure.Temperature)
            ?? ColumnNames.Match(header[temp], [SiteTable.OutdoorTempC])?.Unit
            ?? throw export.Table.HeaderError(
                $"the column {Spelling.Quote(header[temp])} names no unit. Call it 'outdoor_temp_c' or 'outdoor_temp_f'.");
        List<(int, ColumnInUnit)> columns = [(temp, new(SiteTable.OutdoorTempC, unit))];
        (Column, Regex)[] optional = [(SiteTable.OutdoorRhPct, HumidityName()), (SiteTable.OutdoorCo2Ppm, Co2Name())];
        foreach (var (column, pattern) in optional)
        {
            var found = Candidates(export, column, pattern);
            if (found is [var only] && Headings.UnitOf(header[only], column.Measure) is { } own)
                columns.Add((only, new(column, own)));
            else if (found.Count > 0)
                options.Warn($"{text.Place}: {export.Names(found)} is not used. Call one column '{column.Name}' to import it.");
        }

        return new(new(SiteRows.Read(export, columns, options.Zone, options), [], [], []), DateTimeZone.Utc);
    }

    /// <summary>The column with our own name, or else all whose names suggest the quantity.</summary>
    private static List<int> Candidates(ExportTable export, Column column, Regex pattern)
    {
        var header = export.Table.Header;
        var own = export.Others.Where(position => ColumnNames.Match(header[position], [column]) is not null).ToList();
        return own.Count == 1 ? own : [.. export.Others.Where(position => pattern.IsMatch(Spelling.Fold(header[position])))];
    }

    [GeneratedRegex("^(?!.*(dew|wet|soil|apparent|feels)).*(temp|drybulb)")]
    private static partial Regex TempName();

    [GeneratedRegex("humid|feuchte|^rh")]
    private static partial Regex HumidityName();

    [GeneratedRegex("co2")]
    private static partial Regex Co2Name();
}
