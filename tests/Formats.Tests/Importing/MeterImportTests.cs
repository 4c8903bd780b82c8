using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Meters;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tests.Importing;

public sealed class MeterImportTests
{
    private readonly List<string> warnings = [];

    private ImportOptions Options => new(warnings.Add) { NamedZone = Berlin };

    [Theory]
    [InlineData(Exports.Usage)]
    [InlineData("time,building_kw\n2026-03-02 09:00,20\n2026-03-02 09:15,24")]
    [InlineData("Interval End,kWh Delivered,kWh Received,Peak kW\n2026-03-02 09:15,5,1,99\n2026-03-02 09:30,6,1,99")]
    [InlineData("Meter,IntervalEnding,Demand (kW)\n771,2026-03-02 09:30,24\n771,2026-03-02 09:15,20")]
    [InlineData("Unit: Wh\nTimes mark the end of the interval\nDatum;Wert\n02.03.2026 09:15;5000\n02.03.2026 09:30;6000")]
    [InlineData("Compteur;Unité\nA;W\nHorodate;Valeur\n2026-03-02T09:00+01:00;20000\n2026-03-02T09:15+01:00;24000")]
    [InlineData("Time,Value,UOM\n2026-03-02 09:00,5,kWh\n2026-03-02 09:00,2,kVARh\n2026-03-02 09:15,6,kWh")]
    [InlineData("Period,UsageKWh\n2026-03-02 09:00 to 2026-03-02 09:15,5\n2026-03-02 09:15 to 2026-03-02 09:30,6\nTotal,11")]
    [InlineData("Time,Register (MWh)\n2026-03-02 09:00,1.5\n2026-03-02 09:15,1.505\n2026-03-02 09:30,1.511")]
    [InlineData("Time,Main kWh\n2026-03-02 09:00,80000\n2026-03-02 09:15,80005\n2026-03-02 09:30,80011")]
    [InlineData("Time,Usage(Real energy in kilowatt-hours)\n2026-03-02 09:00,5\n2026-03-02 09:15,6")]
    [InlineData("""[{ "time": "2026-03-02T09:00", "kWh": 5 }, { "time": "2026-03-02T09:15", "kWh": 6 }]""")]
    public void Read_AnyUtilitysTable_GivesMeanPowersFromTheirStarts(string file) =>
        Assert.Equal(["2026-03-02T08:00  20", "2026-03-02T08:15  24"], Read(file, Options).Shown());

    [Fact]
    public void Read_NoUnitAndNoWordOnTheStamps_TakesTheUsers()
    {
        const string File = "Time,Usage\n2026-03-02 09:15,5\n2026-03-02 09:30,6";

        AssertRefused(() => Read(File, Options), "line 1", "--unit");
        Assert.Equal(
            ["2026-03-02T08:00  ,20", "2026-03-02T08:15  ,24"],
            Read(File, Options with { Unit = "kWh", StampsEnd = true, Meter = MeterTable.HvacKw }).Shown());
    }

    [Fact]
    public void Read_AGapAndAChangeOfSpacing_KeepEachIntervalsOwnLength()
    {
        int[] minutes =
            [.. Enumerable.Range(0, 9).Select(i => 60 * i), .. Enumerable.Range(36, 20).Where(i => i != 46).Select(i => 15 * i)];
        var file = "time,kwh\n" + string.Concat(
            minutes.Select(minute => $"{Utc("2026-03-02T00:00") + Duration.FromMinutes(minute)},{(minute < 540 ? 8 : 2)}\n"));

        var rows = Read(file, Options);

        Assert.Equal(minutes.Select(_ => (double?)8), rows.Select(row => row[MeterTable.BuildingKw]));
        AssertHas(Assert.Single(warnings), "1 gaps, of 0.25 hours", "2026-03-02T12:30:00+01:00");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Read_ARowForEachDay_UnfoldsItsHalfHours(int first)
    {
        var clocks = Enumerable.Range(first, 48).Select(i => $"{i / 2 % 24:00}:{i % 2 * 30:00}");
        var file = $"MPAN,Date,{string.Join(',', clocks)},Total\n12,13/03/2026,{string.Join(',', Enumerable.Range(1, 48))},1176";

        var rows = Read(file, Options with { Unit = "kWh" });

        Assert.Equal(
            Enumerable.Range(0, 48).Select(i => (Utc("2026-03-12T23:00") + Duration.FromMinutes(30 * i), (double?)(2 * i + 2))),
            rows.Select(row => (row.Time, row[MeterTable.BuildingKw])));
    }

    [Fact]
    public void Read_ABillsPeriods_HoldEachOfTheirDays()
    {
        var rows = Read("Start date,End date,Gas (therms)\n2026-01-01,2026-01-31,744\n2026-02-01,2026-03-01,672", Options);

        Assert.Equal(59, rows.Count);
        Assert.All(rows, row => Assert.Equal(29.307, row[MeterTable.GasKw].Value, 1e-3));
    }

    [Fact]
    public void Read_AMeterOnStandardTime_IsRefusedUntilItsClockIsNamed()
    {
        const string File = "time,kW\n2026-03-29 01:00,1\n2026-03-29 02:00,2\n2026-03-29 03:00,3";

        AssertRefused(() => Read(File, Options), "line 3", "--file-zone UTC+01");
        Assert.Equal("2026-03-29T02:00  3", Read(File, Options with { FileZone = DateTimeZone.ForOffset(Offset.FromHours(1)) })
            .Shown()[^1]);
    }

    [Fact]
    public void Read_GreenButton_FollowsItsLinksAndTellsWhatItLeaves()
    {
        Assert.Equal(["2026-03-02T08:00  20,,58.614214", "2026-03-02T08:15  24"], Read(Exports.GreenButton, Options).Shown());
        AssertHas(Assert.Single(warnings), "'1: Sold'");
        Assert.Equal(["2026-03-02T08:00  0.028"], Read(Exports.GreenButton, Options with { Column = "1" }).Shown());
    }

    [Theory]
    [InlineData("<?xml version=\"1.0\"?>\n<feed><entry></feed>", "line 2: this is not valid XML")]
    [InlineData("<!DOCTYPE feed [<!ENTITY a \"b\">]><feed/>", "not valid XML")]
    [InlineData("<?xml version=\"1.0\"?><feed/>", "no IntervalReading")]
    [InlineData("time,East (kWh),West (kWh)\n2026-03-02,1,2", "--column")]
    public void Read_NoOneMeaning_SaysWhy(string file, string cause) => AssertRefused(() => Read(file, Options), cause);

    [Fact]
    public void Read_APublishedDownload_HasItsHoursAndItsTotal()
    {
        var file = InputText.FromFile(Repository.Reference("data", "meters", "green-button_cut.xml"));

        var rows = MeterImport.Read(file, new(Assert.Fail)).Tables.Meters;

        Assert.Equal((119, 0.28), (rows.Count, rows.At("2011-03-11T08:00", MeterTable.BuildingKw)));
        Assert.Equal(64.915, rows.Sum(row => row[MeterTable.BuildingKw].Value), 1e-9);
    }

    private static IReadOnlyList<Row> Read(string file, ImportOptions options) =>
        MeterImport.Read(Given.Text(file), options).Tables.Meters;
}
