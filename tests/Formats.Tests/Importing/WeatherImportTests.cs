using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tests.Importing;

public sealed class WeatherImportTests
{
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(0, 30, "08:30  20,50", "09:00  21,51")]
    [InlineData(30, 60, "08:30  20,50", "09:00  20,50", "09:30  21,51")]
    [InlineData(30, 0, "08:30  20,50", "09:00  20,50", "09:30  21,51")]
    [InlineData(0, 0, "08:30  20,50", "09:00  20,50", "09:30  21,51")]
    public void Read_EpwOfTwoRecordsAnHour_HasTheAirAtTheirEndsUnlessTheyAreNumberedByStarts(
        int first, int second, params string[] rows) => Assert.Equal(
        rows.Select(row => "2020-07-01T" + row),
        Read(Exports.Epw(2, $"2020,7,1,15,{first} 20 50", $"2020,7,1,15,{second} 21 51")));

    [Fact]
    public void Read_EpwWithMissingCodes_LeavesThemOutAndSaysSo()
    {
        var rows = Read(Exports.Epw(1, "2020,12,31,23,60 99.9 999", "2020,12,31,24,60 -5 999", "2021,1,1,1,60 99.9 104"));

        Assert.Equal(["2020-12-31T18:30  -5", "2020-12-31T19:30  ,100"], rows);
        AssertHas(Assert.Single(warnings), "4 of its values are missing", "line 5");
    }

    [Theory]
    [InlineData(2024, 3)]
    [InlineData(2025, 2)]
    public void Read_TypicalEpwWithALeapDay_IsLaidOnTheYear(int year, int days)
    {
        var rows = Read(Exports.Epw(1, "1988,2,28,13,0 1 50", "1988,2,29,13,0 2 50", "1975,3,1,13,0 3 50"), year);

        Assert.Equal((days + 1, $"{year}-03-01T07:30  3,50"), (rows.Length, rows[^1]));
        Assert.Equal(3 - days, warnings.Count);
    }

    [Fact]
    public void Read_TypicalEpwOnALeapYear_RepeatsThe28thAndSaysSo()
    {
        var rows = Read(Exports.Epw(1, "1988,2,28,13,0 1 50", "1975,3,1,13,0 3 50"), 2028);

        Assert.Equal(["2028-02-28T07:30  1,50", "2028-02-29T07:30  1,50", "2028-03-01T07:30  3,50"], rows[1..]);
        AssertHas(Assert.Single(warnings), "no 29 February");
    }

    [Fact]
    public void Read_TypicalEpwWithoutAYear_SaysWhichItChose()
    {
        var rows = Read(Exports.Epw(1, "1988,2,28,13,0 1 50", "1975,3,1,13,0 3 50"));

        AssertHas(Assert.Single(warnings), $"laid on {rows[0][..4]}", "--year");
    }

    [Theory]
    [InlineData("2020,2,30,1,0 1 50", "line 5: the day is '30'")]
    [InlineData("2020,2,1,0,0 1 50", "line 5: the hour is '0'")]
    [InlineData("2020,2,1,1,0 warm 50", "line 5: the dry bulb temperature is 'warm'")]
    public void Read_BrokenEpw_NamesItsLineAndCause(string record, string cause) =>
        AssertRefused(() => Read(Exports.Epw(1, record)), cause);

    [Theory]
    [InlineData(Exports.OpenMeteoJson)]
    [InlineData($"[{Exports.OpenMeteoJson}]")]
    [InlineData(Exports.OpenMeteoCsv)]
    [InlineData("Date (UTC);Dew point °F;Air temperature °F;Humidity %\n25.10.2026 00:00;1;50;80\n25.10.2026 01:00;1;59;-")]
    public void Read_AcrossAClockChange_KeepsTheStatedOffset(string file) =>
        Assert.Equal(["2026-10-25T00:00  10,80", "2026-10-25T01:00  15"], Read(file));

    [Fact]
    public void Read_OpenMeteoInUnixTimeAndQuarterHours_MergesItsBlocks() => Assert.Equal(
        ["2026-10-25T00:00  1", "2026-10-25T00:15  2", "2026-10-25T01:00  3"],
        Read("""
            { "utc_offset_seconds": 7200, "hourly": { "time": [1792886400, 1792890000], "temperature_2m": [1, 3] },
              "minutely_15": { "time": [1792887300], "temperature_2m_icon_d2": [2] } }
            """));

    [Theory]
    [InlineData("""{ "error": true, "reason": "No such place" }""", "No such place")]
    [InlineData("""{ "daily": { "time": ["2026-01-01"], "temperature_2m_max": [1] } }""", "hourly=temperature_2m")]
    [InlineData("""{ "hourly": { "time": [1792886400], "temperature_2m": [1, 2] } }""", "1 times, but 2 values")]
    [InlineData($"[{Exports.OpenMeteoJson}, {Exports.OpenMeteoJson}]", "one location")]
    [InlineData("time,temperature\n2026-01-01T00:00Z,40", "names no unit")]
    [InlineData("time,outdoor_temp_c\n2026-01-01T00:00,4", "--time-zone")]
    public void Read_NoUsableWeather_SaysWhy(string file, string cause) => AssertRefused(() => Read(file), cause);

    [Fact]
    public void Read_DateOverColumnsUnderMetadata_TakesItsZoneAndUnitsAndLeavesOutTheAbsurd()
    {
        var rows = Read("""
            Source,Time Zone,Elevation,Temperature Units
            Made up,5.5,12,f
            Year,Month,Day,Hour,Minute,GHI,Temperature,Relative Humidity
            2026,7,14,13,30,800,50,70
            2026,7,14,14,30,700,400,71
            """);

        Assert.Equal(["2026-07-14T08:00  10,70,,,800", "2026-07-14T09:00  ,71,,,700"], rows);
        AssertHas(Assert.Single(warnings), "implausible", "line 5", "'400'");
    }

    [Fact]
    public void Read_NoaasFlaggedValuesInSummer_AreLeftOutAndTheRestIsOnStandardTime()
    {
        var file =
            Given.Text("DATE,HourlyDryBulbTemperature\n2026-07-14T00:53:00,50\n2026-07-14T01:53:00,51s\n2026-07-14T02:53:00,M");

        var rows = WeatherImport.Read(file, new(warnings.Add) { NamedZone = Berlin, Unit = "°F" }).Tables.Site;

        Assert.Equal(["2026-07-13T23:53  10"], rows.Shown());
        AssertHas(string.Concat(warnings), "suspect", "'51s'", "missing");
    }

    [Fact]
    public void Read_ATypicalYearInATable_IsLaidOnTheYear() => Assert.Equal(
        ["2028-01-05T12:00  1", "2028-02-28T12:00  2", "2028-02-29T12:00  2", "2028-03-01T12:00  3"],
        Read("time(UTC),T2m (°C)\n20110105:1200,1\n20070228:1200,2\n20160301:1200,3", 2028));

    [Fact]
    public void Read_ALegendAboveTheTable_GivesItsZoneAndUnit() => Assert.Equal(
        ["2026-07-01T00:00  20.5"],
        Read("Dates: 07/01/2026 in UTC\nT2M   Air at 2 m (C)\nYEAR,MO,DY,HR,T2M\n2026,7,1,0,20.5\n2026,7,1,1,k.A.\n2 rows"));

    [Theory]
    [InlineData("time(UTC),T2m,G(h)\n20260701:1200,20,650")]
    [InlineData("valid (UTC),tmpf,solarradiation\n2026-07-01 12:00,68,650")]
    [InlineData("time_utc,temp (K),temp_min,temp_max,ALLSKY_SFC_SW_DWN\n2026-07-01 12:00,293.15,290,295,650")]
    [InlineData("""{ "list": [{ "dt": 1782907200, "main": { "temp_c": 20, "temp_min": 18 }, "ghi": 650 }] }""")]
    public void Read_APublishersOwnNames_GiveTheAirAndTheSun(string file)
    {
        var rows = WeatherImport.Read(Given.Text(file), new(Assert.Fail)).Tables.Site;

        Assert.Equal(20, rows.At("2026-07-01T12:00", SiteTable.OutdoorTempC));
        Assert.Equal(650, rows.At("2026-07-01T12:00", SiteTable.SolarWM2));
    }

    [Fact]
    public void Read_AWorkbooksDates_AreTimes()
    {
        using var folder = new TempFolder();
        Workbooks.Write(folder["log.xlsx"], ("Log", [["Time", "outdoorTempF"], [new DateTime(2026, 3, 4, 8, 20, 0), 50]]));

        var imported = WeatherImport.Read(InputText.FromFile(folder["log.xlsx"]), new(Assert.Fail) { NamedZone = Berlin });

        Assert.Equal(["2026-03-04T07:20  10"], imported.Tables.Site.Shown());
    }

    private string[] Read(string file, int? year = null) =>
        WeatherImport.Read(Given.Text(file), new ImportOptions(warnings.Add) { Year = year }).Tables.Site.Shown();
}
