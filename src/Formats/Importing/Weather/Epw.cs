using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Importing.Weather;

/// <summary>
/// Reads an EnergyPlus weather file. Its clock is local standard time all year, and its hour 15 runs from 14:00 to 15:00: the
/// sun is that hour's mean, and the air is as it was at 15:00. The records say which days there are, since real files' headers
/// are often wrong about leap days and periods.
/// </summary>
internal sealed class Epw
{
    private const string FirstWord = "LOCATION";
    private const int TimeZoneField = 8;
    private const int TempField = 6;
    private const int HumidityField = 8;
    private const int SunField = 13;
    private const double MissingSunWM2 = 9999;
    private const double MissingTempC = 99.9;
    private const double MissingHumidityPct = 999;

    private readonly string place;
    private readonly List<Record> records = [];
    private readonly Offset offset;
    private readonly int statedPerHour = 1;

    private Epw(InputText text)
    {
        place = text.Place;

        // Not CSV: the comments may hold any quotes. A spreadsheet may have changed the separator, though.
        var lines = Lines(text);
        var location = lines.First();
        var separator = location.Text.FirstOrDefault(character => character is ',' or ';' or '\t', ',');
        offset = ReadOffset(location.Text.TrimEnd(separator, ' ').Split(separator), location.Number);
        foreach (var (number, line) in lines.Skip(1))
        {
            var fields = line.Split(separator, SunField + 2, StringSplitOptions.TrimEntries);
            if (records.Count > 0 || Number(fields[0]) is not null)
                records.Add(ReadRecord(fields, number));
            else if (fields is [var word, _, var perHour, ..] && Spelling.Fold(word) == "dataperiods")
                statedPerHour = Whole(perHour, "the number of records an hour", new(1, 60), number);
        }
    }

    public static bool Recognises(InputText text)
    {
        var fields = Lines(text).Select(line => line.Text).FirstOrDefault("").Split(',', ';', '\t');
        return fields.Length > TimeZoneField && fields[0].Trim(' ', '"').Equals(FirstWord, StringComparison.OrdinalIgnoreCase)
            && fields.Any(field => Number(field) is not null);
    }

    public static Imported Read(InputText text, ImportOptions options) => new Epw(text).ToRows(options);

    private Imported ToRows(ImportOptions options)
    {
        if (records.Count == 0)
            throw new InputException(place, "there are no weather records under its header.");
        var (minutes, perHour, isNumberedByStarts) = StartMinutes();
        var airMinutes = options.StampsEnd ?? !isNumberedByStarts ? 60 / perHour : 0;
        var zone = options.FileZone ?? DateTimeZone.ForOffset(offset);
        var rows = new SeriesRows(place, SiteTable.Schema, new(place, zone), options.Warn);
        var isFirst = true;
        var laid = TypicalYear.OnDays(
            records.Zip(Years(options), minutes), one => (one.Second, one.First.Month, one.First.Day), place, options.Warn);
        foreach (var ((record, _, minute), date) in laid)
        {
            var start = date.At(new(record.Hour - 1, minute));
            ReadValue[] air = [new(SiteTable.OutdoorTempC, record.TempC), new(SiteTable.OutdoorRhPct, record.RhPct)];

            // A run from the file's first midnight needs weather there too.
            if (isFirst && airMinutes > 0)
                rows.Add(record.Line, new(start), air.Where(value => value.Value is not null));
            if (record.SunWM2 is { } sun)
                rows.Add(record.Line, new(start), [new(SiteTable.SolarWM2, sun)]);
            rows.Add(record.Line, new(start.PlusMinutes(airMinutes)), air);
            isFirst = false;
        }

        return new(new(rows.Finish(), [], [], []), zone, $"on the clock of {zone.Id}; the air is that of each interval's "
            + $"{(airMinutes > 0 ? "end" : "start")}, and the sun holds from its start");
    }

    /// <summary>
    /// A measured year keeps its own number. A typical one, whose months come from different years, is laid on one.
    /// </summary>
    private IEnumerable<int> Years(ImportOptions options)
    {
        var passed = new int[records.Count];
        for (var i = 1; i < passed.Length; i++)
            passed[i] = passed[i - 1] + (records[i].Month < records[i - 1].Month ? 1 : 0);

        var own = records[0].Year;
        var isMeasured = own >= StampParser.FirstYear && records.Zip(passed).All(pair => pair.First.Year == own + pair.Second);
        var first = options.Year ?? (isMeasured ? own : options.YearFor(place));
        return first + passed[^1] <= StampParser.LastYear
            ? passed.Select(years => first + years)
            : throw new InputException(place, $"its records run past the year {StampParser.LastYear}.");
    }

    /// <summary>
    /// Files number an hour's records by their starts (0, 30), by their ends (30, 60 or 30, 0) or not at all, so a record's
    /// minute counts only for its place in a full hour. Those numbered by their starts hold the air of that minute.
    /// </summary>
    private (IEnumerable<int> Minutes, int PerHour, bool IsNumberedByStarts) StartMinutes()
    {
        var hours = new List<List<Record>>();
        foreach (var record in records)
        {
            if (hours is not [.., [var open, ..]] || (open.Month, open.Day, open.Hour) != (record.Month, record.Day, record.Hour))
                hours.Add([]);
            hours[^1].Add(record);
        }

        var fullest = hours.MaxBy(hour => hour.Count)!;
        var numbered = fullest.Select(record => record.Minute).Distinct().ToList();
        var perHour = Math.Max(statedPerHour, numbered.Count);
        if (60 % perHour != 0 || fullest.Count > perHour)
            throw new InputException(place, fullest[^1].Line, $"an hour has {fullest.Count} records, not {statedPerHour}.");

        int Place(Record record, int position) =>
            numbered.Count == perHour && numbered.Contains(record.Minute) ? numbered.IndexOf(record.Minute) : position;
        var minutes = hours.SelectMany(hour => hour.Select((record, position) => Place(record, position) * 60 / perHour));
        return (minutes, perHour, numbered is [0, _, ..]);
    }

    /// <summary>Counted from the end, since a city's name may hold the separator.</summary>
    private Offset ReadOffset(string[] fields, long line) =>
        Number(fields.ElementAtOrDefault(Math.Max(TimeZoneField, fields.Length - 2)) ?? "") is { } hours and >= -12 and <= 14
            ? Offset.FromSeconds(60 * (int)Math.Round(60 * hours))
            : throw new InputException(place, line, $"the {FirstWord} line has no time zone from -12 to 14.");

    private Record ReadRecord(string[] fields, long line)
    {
        if (fields.Length <= HumidityField)
            throw new InputException(place, line, $"the record has only {fields.Length} fields. Was the file cut short?");
        var month = Whole(fields[1], "the month", new(1, 12), line);
        const int LeapYear = 2000;
        return new(
            line,
            Whole(fields[0], "the year", new(0, 9999), line),
            month,
            Whole(fields[2], "the day", new(1, DateTime.DaysInMonth(LeapYear, month)), line),
            Whole(fields[3], "the hour", new(1, 24), line),
            Whole(fields[4], "the minute", new(0, 60), line),
            Reading(fields[TempField], "the dry bulb temperature", MissingTempC, line),
            Reading(fields[HumidityField], "the humidity", MissingHumidityPct, line) is { } rhPct ? Math.Min(rhPct, 100) : null,
            Reading(fields.ElementAtOrDefault(SunField) ?? "", "the global radiation", MissingSunWM2, line));
    }

    private double? Reading(string field, string name, double missing, long line) => Number(field) switch
    {
        { } value => Math.Abs(value) >= missing ? null : value,
        _ when States.IsMissing(field) => null,
        _ => throw new InputException(place, line, $"{name} is {Spelling.Quote(field)}, which is not a number."),
    };

    private int Whole(string field, string name, Bounds bounds, long line) =>
        Number(field) is { } value && double.IsInteger(value) && bounds.Contains(value)
            ? (int)value
            : throw new InputException(place, line, $"{name} is {Spelling.Quote(field)}, but must be a whole number {bounds}.");

    private static double? Number(string field) => Numbers.ParsePlain(field.Trim('"').Replace(',', '.'));

    private static IEnumerable<(long Number, string Text)> Lines(InputText text)
    {
        using var reader = new StreamReader(text.OpenStream());
        for (var number = 1L; reader.ReadLine() is { } line; number++)
        {
            if (line.Trim(',', ';', '\t', ' ', '\u001A').Length > 0)
                yield return (number, line);
        }
    }

    private sealed record Record(
        long Line, int Year, int Month, int Day, int Hour, int Minute, double? TempC, double? RhPct, double? SunWM2);
}
