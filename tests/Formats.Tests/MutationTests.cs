using System.Buffers;
using System.Text;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Meters;
using HvacCloud.Formats.Importing.Prices;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Json;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Tests.Importing;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tests;

/// <summary>Every parser, on damaged files: it refuses the file as bad input, or gives what our own readers take back.</summary>
public sealed class MutationTests
{
    private const int Rounds = 600;
    private const int PatienceMs = 300_000;

    private static readonly ImportOptions Options = new(_ => { }) { NamedZone = Berlin };
    private static readonly SearchValues<byte> WordEnds = SearchValues.Create(",;\n\"]}"u8);

    private static readonly string OneTo24 = string.Join(',', Enumerable.Range(1, 24));

    private static readonly string[] Splinters =
    [
        "", ",", ";", "\t", "\"", "'", "\n", "\r", "\0", "[", "]", "{", "}", "[]", "{}", ":", ".", "-", "/", "(", "#", " ", "\\u",
        "0", "-1", "29", "60", "9999", "1e308", "1e-320", "99999999999999999999", "NaN", "null", "true",
        "\"\"", "time", "value", "𐐷", "٣", "+18:00",
    ];

    private static readonly Dictionary<string, (string Sample, Action<InputText> Parse)> Parsers = new()
    {
        ["building"] = (FullJson, text => BuildingJson.Read(Given.Text(BuildingJson.Write(BuildingJson.Read(text))))),
        ["table"] = (
            "Title\nTime;Zone;occupants;gain_w\n;;;W\n10/25/2026 1:30 AM CEST;a;1;1.200,5\n2026-10-25T02:00:00+01:00;b;2;0\n"
                + "25.10.2026 01:00;a;3;\n25.10.2026 02:00;a;3;\n25.10.2026 02:00;a;4;\nTotal;;6;\n",
            text => ReadBack(ZoneTable.Schema, TableReader.Read(text, ZoneTable.Schema, Building))),
        ["json rows"] = (
            """
            [{ "time": "2026-03-02T08:00", "ahu": "east", "supplyTempF": 55.5 },
             { "time": 1772434800, "ahu": "west", "fanOn": true }]
            """,
            text => ReadBack(AhuTable.Schema, JsonRows.Read(text.OpenStream(), "body", AhuTable.Schema, Building))),
        ["epw"] = (Exports.Epw(2, "2020,2,29,24,30 20 50", "2020,2,29,24,60 99.9 51", "1999,3,1,1,30 -3.5 999"), Weather),
        ["open-meteo json"] = (Exports.OpenMeteoJson, Weather),
        ["open-meteo csv"] = (Exports.OpenMeteoCsv, Weather),
        ["plain weather"] = ("Date,Time,Temp (°F),RH %\n3/13/26,1:00 PM,50,80\n3/13/26,2:00 PM,51,-\n", Weather),
        ["weather with its date in columns"] = (
            "Time Zone,Temp Units\n-8,c\nYear,Month,Day,Hour,Minute,Temp,GHI\n2026,3,8,1,30,9s,0\n2026,3,8,2,30,10,5", Weather),
        ["numbered hours"] =
            ("Date,HE (CET),Interval,Price ($/MWh)\n25 oct 2026,2,4,1\n25 oct 2026,25,1,2\n25 oct 2026,24,4,3\n", Prices),
        ["day rows"] = ($"Unit: kWh\nDate,{OneTo24}\n2026-03-02,{OneTo24}", Meters),
        ["usage"] = (Exports.Usage, Meters),
        ["green button"] = (Exports.GreenButton, Meters),
        ["keyed trend"] = (Exports.KeyedTrend, text => Trends(text, Given.Text("point,equipment,quantity\nPoint_1,a,temp_f"))),
        ["json records"] =
            ("""{ "data": [{ "from": 1784124000, "net": { "price": 4.5 }, "unit": "ct/kWh", "x": [] }] }""", Prices),
        ["events"] = (
            """[{ "id": "a", "from": "2026-07-14T14:00", "to": "2026-07-14T18:00+02:00", "maxKw": 90, "widenK": 1.5 }]""",
            text => EventsJson.ReadList(JsonParser.Parse(text), Berlin)),
        ["learned model"] = (
            """
            { "version": 2, "checkedAt": "2026-07-14T00:00:00Z",
              "walls": [{ "between": ["a", "b"], "resistanceKPerKw": 9 }],
              "zones": [{ "id": "a", "heatCapacityKjPerK": 900, "envelopeResistanceKPerKw": 12 }] }
            """,
            text => LearnedModel.Read(text.OpenStream(), "file").ApplyTo(Building.Model)),
        ["smard"] = (Exports.Smard, Prices),
        ["energy-charts"] = (Exports.EnergyCharts, Prices),
        ["urdb"] = (Exports.Urdb, text => Assert.NotEmpty(PriceImport.Read(text, Options).Tables.Site)),
        ["trend"] = (Exports.LongTrend, text => Trends(text, Given.Text(Exports.LongTrendMap))),
        ["trend with a clock for each point"] = (
            "Time,x (°F),Time,y\n2026-03-02 08:00,70,2026-03-02 08:05,21\n,,2026-03-02 08:10,22\n",
            text => Trends(text, Given.Text("point,equipment,quantity,unit\nx,a,temp_c,\ny,b,temp_c,"))),
        ["point map"] = (Exports.LongTrendMap, text => Trends(Given.Text(Exports.LongTrend), text)),
        ["zone list"] = (Exports.ZoneList, Zones),
        ["box schedule"] =
            ("MARK,AREA,AIRFLOW (CFM),,REHEAT,FACING\n,(SF),MAX,HEAT,GPM\na,\"1,800\",900,200,2,N\nNOTES: HW coil", Zones),
    };

    public static TheoryData<string> Names => [.. Parsers.Keys];

    [Theory(Timeout = PatienceMs)]
    [MemberData(nameof(Names))]
    public Task Parse_MutatedFile_NeitherCrashesNorHangs(string name) => Task.Run(
        () =>
        {
            var (sample, parse) = Parsers[name];
            parse(Given.Text(sample));

            var random = new Random(1);
            var refusals = Enumerable.Range(0, Rounds).Count(_ => IsRefused(parse, Mutate(sample, random)));
            Assert.InRange(refusals, 1, Rounds - 1);
        },
        TestContext.Current.CancellationToken);

    private static bool IsRefused(Action<InputText> parse, byte[] bytes)
    {
        var failure = Record.Exception(() => parse(InputText.From(new MemoryStream(bytes), "file")));
        Assert.True(failure is null or InputException, $"{failure}\non\n{Encoding.UTF8.GetString(bytes)}");
        return failure is not null;
    }

    private static byte[] Mutate(string sample, Random random)
    {
        var bytes = Encoding.UTF8.GetBytes(sample);
        for (var left = random.Next(1, 4); left > 0 && bytes.Length > 0; left--)
        {
            var start = random.Next(bytes.Length);
            var end = Math.Min(bytes.Length, start + random.Next(1, 40));
            var word = bytes.AsSpan(start).IndexOfAny(WordEnds) is >= 0 and var length ? start + length : bytes.Length;
            var splinter = Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]);
            bytes = random.Next(8) switch
            {
                0 => bytes[..start],
                1 => [.. bytes[..start], .. bytes[end..]],
                2 => [.. bytes[..end], .. bytes[start..]],
                3 => [.. bytes[..start], (byte)random.Next(256), .. bytes[(start + 1)..]],
                4 => [.. bytes[..start], .. splinter, .. bytes[start..]],
                _ => [.. bytes[..start], .. splinter, .. bytes[word..]],
            };
        }

        return bytes;
    }

    private static void Weather(InputText text) => ReadBack(SiteTable.Schema, WeatherImport.Read(text, Options).Tables.Site);

    private static void Prices(InputText text) => ReadBack(SiteTable.Schema, PriceImport.Read(text, Options).Tables.Site);

    private static void Meters(InputText text) => ReadBack(MeterTable.Schema, MeterImport.Read(text, Options).Tables.Meters);

    private static void Zones(InputText text) => _ = new StarterBuilding("b", Berlin, ZoneList.Read(text, _ => { }), "file");

    private static void Trends(InputText export, InputText map)
    {
        var files = TrendFile.Open(export, "export", Options);
        MapProposal.Write(TextWriter.Null, files, Building);
        ImportPrinter.Write(TextWriter.Null, TrendImport.Read(files, PointMap.Read(map, null), Options).Tables, Berlin);
    }

    private static void ReadBack(TableSchema schema, IReadOnlyList<Row> rows)
    {
        using var text = new StringWriter();
        TableWriter.Write(text, schema, rows, Berlin);
        Assert.Null(Record.Exception(() =>
            Assert.Equal(rows.Shown(), TableReader.Read(Given.Text(text.ToString()), schema, Building).Shown())));
    }
}
