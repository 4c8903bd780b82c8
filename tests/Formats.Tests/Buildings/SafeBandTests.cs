using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Tables;

namespace HvacCloud.Formats.Tests.Buildings;

public sealed class SafeBandTests
{
    private const string ZoneBand = "\"minTempC\": 21, \"maxTempC\": 24";
    private const string InFahrenheit = "\"minTempC\": 68, \"maxTempC\": 75";

    [Theory]
    [InlineData(ZoneBand, InFahrenheit, "line 14: 'minTempC' must be at most 30 °C", "that is 20.0 °C")]
    [InlineData(ZoneBand, "\"minTempC\": 2, \"maxTempC\": 5", "line 14: 'maxTempC' must be at least 15 °C")]
    [InlineData("\"unoccupiedMinTempC\": 15", "\"unoccupiedMinTempC\": 55", "'unoccupiedMinTempC' must be at most 30")]
    [InlineData("\"unoccupiedMaxTempC\": 30", "\"unoccupiedMaxTempC\": 14", "'unoccupiedMaxTempC' must be at least 15")]
    public void Read_BuildingWithAnUnsafeBand_IsRefused(string safe, string given, params string[] words) =>
        AssertRefused(() => BuildingJson.Read(Given.Text(FullJson.Replace(safe, given, StringComparison.Ordinal))), words);

    [Theory]
    [InlineData("min_temp_c", 68, "at most 30")]
    [InlineData("max_temp_c", 14.9, "at least 15")]
    [InlineData("max_temp_f", 24, "at least 15")]
    public void Read_RowsWithAnUnsafeBand_AreRefusedWhereverTheyComeFrom(string column, double value, string cause)
    {
        var csv = $"time,zone,{column}\n2026-03-02T08:00Z,a,{value}";
        var json = $$"""[{ "time": "2026-03-02T08:00Z", "zone": "a", "{{column}}": {{value}} }]""";
        var map = PointMap.Read(Given.Text($"point,equipment,quantity\nlog,a,{column}"), Building);

        AssertRefused(() => TableReader.Read(Given.Text(csv), ZoneTable.Schema, Building), "line 2", cause);
        AssertRefused(() => JsonRows.Read(Stream(json), "body", ZoneTable.Schema, Building), "line 1", cause);
        AssertRefused(
            () => TrendImport.Read(TrendFile.Open(Given.Text(csv), "log", new(Assert.Fail)), map, new(Assert.Fail)), cause);
    }

    [Fact]
    public void Read_WideBandsAndThoseInFahrenheit_AreTaken() => Assert.Equal(
        ["2026-03-02T08:00 a ,,20,25", "2026-03-02T08:00 b ,,-20,60"],
        TableReader.Read(
            Given.Text("time,zone,min_temp_f,max_temp_f\n2026-03-02T08:00Z,a,68,77\n2026-03-02T08:00Z,b,-4,140"),
            ZoneTable.Schema,
            Building).Shown());

    [Theory]
    [InlineData(ZoneBand, 21, ControlMode.Live)]
    [InlineData(InFahrenheit, 68, ControlMode.Shadow)]
    internal void ReadStored_AnUnsafeBand_OpensButIsNotLive(string band, double minTempC, ControlMode mode)
    {
        var config = BuildingJson.ReadStored(Stream(FullJson.Replace(ZoneBand, band, StringComparison.Ordinal)), "stored");

        Assert.Equal((minTempC, mode), (config.Model.Zones[0].MinTempC, config.Control.Mode));
    }
}
