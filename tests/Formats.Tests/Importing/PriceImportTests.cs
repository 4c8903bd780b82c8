using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Prices;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Tests.Importing;

public sealed class PriceImportTests
{
    private static readonly DateTimeZone Chicago = DateTimeZoneProviders.Tzdb["America/Chicago"];

    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(Exports.Smard)]
    [InlineData(Exports.EnergyCharts)]
    [InlineData("// Saved by hand\n" + Exports.EnergyCharts)]
    [InlineData("""
        Start date;End date;Land [€/MWh] Original resolutions
        Oct 25, 2026 1:00 AM;Oct 25, 2026 2:00 AM;1,234.50
        Oct 25, 2026 2:00 AM;Oct 25, 2026 2:00 AM;-5.25
        Oct 25, 2026 2:00 AM;Oct 25, 2026 3:00 AM;80.00
        """)]
    [InlineData("""
        Datum;Anfang;Ende;Land [€/MWh]
        25.10.2026;01:00;02:00;1.234,5
        25.10.2026;02:00;02:00;-5,25
        25.10.2026;02:00;03:00;80
        """)]
    [InlineData("""
        Date (GMT+1),Load,Day Ahead Auction (DE-LU)
        ,Power (MW),"Price (EUR/MWh, EUR/tCO2)"
        2026-10-25T01:00+02:00,5,1234.5
        2026-10-25T02:00+02:00,5,-5.25
        2026-10-25T02:00+01:00,5,80
        """)]
    [InlineData("""
        end,start,price_ct_per_kwh
        2026-10-25T02:00Z,2026-10-25T01:00Z,8
        2026-10-25T00:00Z,2026-10-24T23:00Z,123.45
        2026-10-25T01:00Z,2026-10-25T00:00Z,-0.525
        """)]
    public void Read_AnyMarketFile_GivesPricesPerKwh(string file) => Assert.Equal(
        ["2026-10-24T23:00  ,,,1.2345", "2026-10-25T00:00  ,,,-0.00525", "2026-10-25T01:00  ,,,0.08"], Read(file).Shown());

    [Theory]
    [InlineData("MTU (CET/CEST),Price (EUR/MWh)\n14.07.2026 07:00 - 14.07.2026 08:00,20", "Europe/Berlin, as the heading")]
    [InlineData("Date,Hour Ending,Price ($/MWh)\n07/14/2026,01:00,20", "ends its interval, as the heading")]
    [InlineData("Date,HE (EST),Price ($/MWh)\n07/14/2026,1,20", "UTC-05, as the heading")]
    [InlineData("All times are UTC\ntime,price_per_mwh\n2026-07-14 05:00,20", "UTC, as the lines above")]
    [InlineData("Times mark the end of each period\ntime,price_per_mwh\n2026-07-14 01:00,20", "ends its interval, as the lines")]
    [InlineData("At the end of every 60-minute interval\ntime,price_per_mwh\n2026-07-14 01:00,20", "ends its interval")]
    [InlineData("All Hours-Ending are EST\ntime,price_per_mwh\n2026-07-14 01:00,20", "ends its interval")]
    [InlineData("Billing period ending in July\ntime,price_per_mwh\n2026-07-14 00:00,20", "each value holds")]
    [InlineData("millisUTC,price (cents/kWh)\n1784005200000,2", "own offsets")]
    [InlineData("Date,Settlement period,Price\n2026-07-14,1,20 £/MWh", "America/Chicago; each value holds")]
    public void Read_StampsWithAMeaningOfTheirOwn_AreReadSoAndSaidSo(string file, string said)
    {
        var imported = PriceImport.Read(Given.Text(file), new(Assert.Fail) { NamedZone = Chicago });

        Assert.Equal(["2026-07-14T05:00  ,,,0.02"], imported.Tables.Site.Shown());
        AssertHas(imported.TimesRead, said);
    }

    [Theory]
    [InlineData("2026-03-08", "2026-03-08T06:00", "1 2", 4, 24)]
    [InlineData("2026-03-08", "2026-03-08T06:00", "1 2", 3, 23)]
    [InlineData("2026-11-01", "2026-11-01T05:00", "1 2 2", 3, 24)]
    [InlineData("2026-11-01", "2026-11-01T05:00", "1 2 25", 3, 24)]
    [InlineData("2026-11-01", "2026-11-01T05:00", "1 2", 3, 25)]
    public void Read_HoursEndingOnADayOf23Or25_FollowEachOther(string date, string start, string night, int next, int last)
    {
        var hours = night.Split(' ').Concat(Enumerable.Range(next, last - next + 1).Select(hour => $"{hour}")).ToList();
        var file = "Date,Hour Ending,price_per_kwh\n" + string.Concat(hours.Select((hour, i) => $"{date},{hour},{i}\n"));

        var rows = PriceImport.Read(Given.Text(file), new(Assert.Fail) { NamedZone = Chicago }).Tables.Site;

        Assert.Equal(hours.Count, rows.Count);
        Assert.All(rows, row => Assert.Equal(row[SiteTable.PricePerKwh], (row.Time - Utc(start)).TotalHours));
    }

    [Fact]
    public void Read_SeveralNodesWithTheirLosses_TakesTheNamedNodesPrice()
    {
        var file =
            Given.Text("time,Name,LBMP ($/MWHr),Losses ($/MWHr)\n2026-07-14T05:00Z,West,10,1\n2026-07-14T05:00Z,West 2,20,1");

        Assert.Equal(
            ["2026-07-14T05:00  ,,,0.01"], PriceImport.Read(file, new(Assert.Fail) { Rows = "west" }).Tables.Site.Shown());
        AssertRefused(() => PriceImport.Read(file, new(Assert.Fail) { Rows = "East" }), "no row", "'East'");
    }

    [Fact]
    public void Read_StampsFromAfterMidnightToMidnight_AreDoubted()
    {
        Read("time,price_per_kwh\n2026-07-14T08:00Z,1\n2026-07-14T16:00Z,2\n2026-07-15T00:00Z,3");

        AssertHas(Assert.Single(warnings), "--stamps end");
    }

    [Fact]
    public void Read_FlagsThatGainsayTheHeading_Hold() => Assert.Equal(
        ["2026-07-14T05:00  ,,,0.2"],
        PriceImport.Read(
            Given.Text("Hour ending (UTC),Price ($/MWh)\n2026-07-14 00:00,20"),
            new(warnings.Add) { FileZone = Chicago, StampsEnd = false, Unit = "ct/kWh" }).Tables.Site.Shown());

    [Fact]
    public void Read_Column_TakesTheHeaderThatBeginsSo()
    {
        Assert.Equal(["2026-10-25T01:00  ,,,0.007"], Read(Exports.Smard, "land 2").Shown());
        Assert.Equal(3, Read(Exports.Smard, "Land").Count);
        AssertRefused(() => Read(Exports.Smard, "La"), "several columns", "Land 2");
        AssertRefused(() => Read(Exports.Smard, "Sea"), "no column", "Land 2");
    }

    [Theory]
    [InlineData("time,price\n2026-01-01T00:00Z,80", "names no unit")]
    [InlineData("time,a [$/MWh],b [$/MWh]\n2026-01-01T00:00Z,1,2", "--column")]
    [InlineData("time,price_per_kwh\n2026-01-01T00:00Z,cheap", "line 2")]
    [InlineData("date,hour,price_per_kwh\n2026-01-01,1,0.1\n2026-01-01,2,0.2", "--stamps end")]
    [InlineData("time,node,price_per_kwh\n2026-01-01T00:00Z,a,0.1\n2026-01-01T00:00Z,b,0.2", "same time")]
    [InlineData("""{ "energyratestructure": [[{ "rate": 0.1 }]] }""", "--time-zone")]
    [InlineData("""[{ "name": "A", "energyratestructure": [] }, { "name": "B", "energyratestructure": [] }]""", "'A', 'B'")]
    [InlineData("{}", "no energy prices")]
    public void Read_NoOneMeaning_SaysWhy(string file, string cause) => AssertRefused(() => Read(file), cause);

    [Theory]
    [InlineData("""
        [{ "millisUTC": "1784124300000", "price_ct_per_kwh": "4.1" }, { "millisUTC": "1784124000000", "price_ct_per_kwh": 3.5 }]
        """)]
    [InlineData("""
        { "data": [{ "start": 1784124000, "end": 1784124300, "net": { "price": 35 }, "unit": "Eur/MWh" },
                   { "start": 1784124300, "end": 1784124600, "net": { "price": 41 }, "unit": "Eur/MWh" }] }
        """)]
    [InlineData("REGION,SETTLEMENTDATE,TOTALDEMAND,RRP\nA,2026/07/16 00:05:00,900,35\nA,2026/07/16 00:10:00,910,41")]
    [InlineData("time_utc,system_energy_price,total_lmp ($/MWh)\n2026-07-15 14:00,30,35\n2026-07-15 14:05,30,41")]
    public void Read_RecordsAndPublishersOwnNames_GiveTheSamePrices(string file) =>
        Assert.Equal(["2026-07-15T14:00  ,,,0.035", "2026-07-15T14:05  ,,,0.041"], Read(file).Shown());

    [Fact]
    public void Read_Urdb_GivesAYearOfLocalHoursAndSaysWhatItLeavesOut()
    {
        var options = new ImportOptions(warnings.Add) { NamedZone = Berlin, Year = 2028, Column = "pe" };

        var rows = PriceImport.Read(Given.Text($$"""{ "items": [{ "name": "Flat" }, {{Exports.Urdb}}] }"""), options).Tables.Site;

        Assert.Equal(366 * 24, rows.Count);
        Assert.Equal(21 * 6, rows.Count(row => row[SiteTable.PricePerKwh] == 0.3));
        Assert.Equal(0.12, rows.At("2028-07-03T09:00", SiteTable.PricePerKwh));
        Assert.Equal(0.3, rows.At("2028-07-03T10:00", SiteTable.PricePerKwh));
        AssertHas(string.Concat(warnings), "cannot hold its demand charges", "first tier");
    }

    private IReadOnlyList<Row> Read(string file, string column = null) =>
        PriceImport.Read(Given.Text(file), new ImportOptions(warnings.Add) { Column = column }).Tables.Site;
}
