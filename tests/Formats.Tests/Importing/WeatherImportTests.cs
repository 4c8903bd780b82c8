using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Weather;

namespace HvacCloud.Formats.Tests.Importing;

public sealed class WeatherImportTests
{
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData(0, 30)]
    [InlineData(30, 60)]
    [InlineData(30, 0)]
    [InlineData(0, 0)]
    public void Read_EpwOfTwoRecordsAnHour_StartsThemOnTheHalfHours(int first, int second) => Assert.Equal(
        ["2020-07-01T08:30  20,50", "2020-07-01T09:00  21,51"],
        Read(Exports.Epw(2, $"2020,7,1,15,{first} 20 50", $"2020,7,1,15,{second} 21 51")));

    [Fact]
    public void Read_EpwWithMissingCodes_LeavesThemOutAndSaysSo()
    {
        var rows = Read(Exports.Epw(1, "2020,12,31,23,60 99.9 999", "2020,12,31,24,60 -5 999", "2021,1,1,1,60 99.9 104"));

        Assert.Equal(["2020-12-31T17:30  -5", "2020-12-31T18:30  ,100"], rows);
        AssertHas(Assert.Single(warnings), "4 of its values are missing", "line 5");
    }

    [Theory]
    [InlineData(2024, 3)]
    [InlineData(2025, 2)]
    public void Read_TypicalEpwWithALeapDay_IsLaidOnTheYear(int year, int days)
    {
        var rows = Read(Exports.Epw(1, "1988,2,28,13,0 1 50", "1988,2,29,13,0 2 50", "1975,3,1,13,0 3 50"), year);

        Assert.Equal((days, $"{year}-03-01T06:30  3,50"), (rows.Length, rows[^1]));
        Assert.Equal(3 - days, warnings.Count);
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

    private string[] Read(string file, int? year = null) =>
        WeatherImport.Read(Given.Text(file), new ImportOptions(warnings.Add) { Year = year }).Tables.Site.Shown();
}
