using System.Globalization;
using System.Text;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Meters;
using HvacCloud.Formats.Importing.Prices;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tests.Importing;

/// <summary>
/// Three days around a clock change, written in random layouts, must read back as the same instants and values.
/// </summary>
public sealed class RandomLayoutTests
{
    private const int Rounds = 100;

    private static readonly (string Id, string Name, LocalDate[] Changes)[] Zones =
    [
        ("Europe/Berlin", "CET/CEST", [new(2026, 3, 29), new(2026, 10, 25)]),
        ("America/Chicago", "Central Time", [new(2022, 3, 13), new(2021, 11, 13), new(2006, 10, 29)]),
        ("Australia/Sydney", "Australia/Sydney", [new(2006, 10, 29), new(2007, 3, 25)]),
    ];

    private static readonly string[][] Months =
    [
        ["janv.", "févr.", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "oct.", "nov.", "déc."],
        ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"],
        ["Januar", "Februar", "März", "April", "Mai", "Juni", "Juli", "August", "September", "Oktober", "November", "Dezember"],
    ];

    private static readonly Dictionary<string, Kind> Kinds = new()
    {
        ["prices"] = new("Price", "EUR/MWh", (value, _) => value / 1000, SiteTable.PricePerKwh,
            (text, options) => PriceImport.Read(text, options).Tables.Site),
        ["weather"] = new("Temperature", "°F", (value, _) => (value - 32) / 1.8, SiteTable.OutdoorTempC,
            (text, options) => WeatherImport.Read(text, options).Tables.Site),
        ["meters"] = new("Usage", "kWh", (value, hours) => value / hours, MeterTable.BuildingKw,
            (text, options) => MeterImport.Read(text, options).Tables.Meters),
        ["trends"] = new("Flow", "L/s", (value, _) => value * 0.0012, MeasurementTable.FlowKgS,
            (text, options) => TrendImport.Read(
                TrendFile.Open(text, "log", options),
                PointMap.Read(Given.Text("point,equipment,quantity,unit\nFlow,a,flow_l_s,"), null),
                options).Tables.Measurements),
    };

    public static TheoryData<string> Names => [.. Kinds.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Read_ATableInARandomLayout_GivesItsInstantsAndValues(string name)
    {
        var (kind, random) = (Kinds[name], new Random(1));
        for (var round = 0; round < Rounds; round++)
        {
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            var (id, zoneName, changes) = Any(Zones);
            var (zone, step, ends) = (DateTimeZoneProviders.Tzdb[id], Duration.FromMinutes(Any(15, 30, 60)), Any(false, true));
            var day = Any(changes);
            var (from, to) = (day.PlusDays(-1).AtStartOfDayInZone(zone).ToInstant(), day.PlusDays(2).AtStartOfDayInZone(zone));
            var series = Enumerable.Range(0, (int)((to.ToInstant() - from) / step))
                .Select(i =>
                    (Time: from + step * i, Value: i > 1 && random.Next(20) == 0 ? null : (double?)random.Next(10_000) / 100))
                .ToList();

            var (isZoneHeaded, unitPlace, delimiter) = (Any(false, true), random.Next(3), Any(",", ";", "\t"));
            var (headings, spell) = Any(TimeLayouts(Any(Months), Any(" ", "\u00A0"), ends));
            headings[^1] += (ends ? " ending" : "") + (isZoneHeaded ? $" ({zoneName})" : "");
            var (mark, gap) = (delimiter == "," ? "." : Any(".", ","), Any("", "-", "N/A", "No Data"));
            string Cell(double? value) => value is null
                ? gap
                : $"{value:F2}".Replace(".", mark, StringComparison.Ordinal) + (unitPlace == 2 ? " " + kind.Unit : "");
            var body =
                series.Select(row => (string[])[.. spell((row.Time + (ends ? step : default)).InZone(zone)), Cell(row.Value)]);
            string[][] lines =
            [
                .. Any<string[][]>([], [["Site report"], [], ["Exported", "2026-01-31 10:00"], ["Account", "1234567890"]]),
                [.. headings, unitPlace == 0 ? $"{kind.Heading} ({kind.Unit})" : kind.Heading],
                .. unitPlace == 1 ? [[.. headings.Select(_ => "-"), kind.Unit]] : Array.Empty<string[]>(),
                .. Any(false, true) ? body : body.Reverse(),
                .. Any<string[][]>([], [["Total", .. headings.Select(_ => "1")], ["Values are provisional"]]),
            ];
            var quote = Any("", "\"");
            var text = string.Join(
                Any("\n", "\r\n"), lines.Select(line => string.Join(delimiter, line.Select(cell => quote + cell + quote))));
            var encoding = Any(Encoding.UTF8, Encoding.Unicode, Encoding.Latin1);
            var file = InputText.From(new MemoryStream([.. encoding.Preamble, .. encoding.GetBytes(text)]), "file");

            var failure = Record.Exception(() => Assert.Equal(
                series.Where(row => row.Value is not null)
                    .Select(row => (row.Time, Math.Round(kind.Convert(row.Value.Value, step.TotalHours), 7))),
                kind.Read(file, new(_ => { }) { NamedZone = isZoneHeaded ? DateTimeZoneProviders.Tzdb["Asia/Tokyo"] : zone })
                    .Select(row => (row.Time, Math.Round(row[kind.Column].Value, 7)))));
            Assert.True(failure is null, $"{failure?.Message}\nin round {round}, on\n{text[..400]}");
        }
    }

    private static (string[] Headings, Func<ZonedDateTime, string[]> Spell)[] TimeLayouts(
        string[] months, string space, bool ends)
    {
        static string Text(ZonedDateTime time, string form) =>
            time.ToDateTimeOffset().ToString(form, CultureInfo.InvariantCulture);
        static string Unix(ZonedDateTime time, int zeros) => time.ToInstant().ToUnixTimeSeconds() + new string('0', zeros);
        return
        [
            (["Time"], time => [Text(time, "yyyy-MM-ddTHH:mm:sszzz")]),
            (["Interval"], time => [Text(time, $"yyyy-MM-dd{space}HH:mm")]),
            (["Timestamp"], time => [Text(time, $"M/d/yyyy h:mm:ss{space}tt")]),
            (["Zeit"], time => [Text(time, "dd.MM.yyyy HH:mm")]),
            (["Date"], time => [$"{time.Day}{space}{months[time.Month - 1]} {Text(time, "yyyy HH:mm")}"]),
            (["Date", "Time"], time => [Text(time, "dd/MM/yy"), Text(time, "H:mm")]),
            (["Date", "Hour"], time => ends && time.TickOfDay == 0
                ? [Text(time.PlusHours(-2), "yyyyMMdd"), "24:00"]
                : [Text(time, "yyyyMMdd"), Text(time, "HH:mm")]),
            (["Year", "Month", "Day", "Time"], time => Text(time, "yyyy M d HH:mm").Split(' ')),
            (["Epoch"], time => [Unix(time, 0)]),
            (["Epoch"], time => [Unix(time, 6)]),
            (["Timestamp"], time => [Unix(time, 9)]),
        ];
    }

    /// <param name="Convert">From a value as it is written and its interval's hours.</param>
    private sealed record Kind(
        string Heading, string Unit, Func<double, double, double> Convert, Column Column,
        Func<InputText, ImportOptions, IReadOnlyList<Row>> Read);
}
