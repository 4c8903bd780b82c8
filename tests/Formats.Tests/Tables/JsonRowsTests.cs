using System.Text.Json;
using HvacCloud.Formats.Tables;

namespace HvacCloud.Formats.Tests.Tables;

public sealed class JsonRowsTests
{
    [Fact]
    public void Read_EitherCaseAndAnyUnit_GivesTheSameRows() => Assert.Equal(
        ["2026-03-02T07:00 a 22.5,600", "2026-03-02T07:00 b 20,NaN"],
        Read(MeasurementTable.Schema, """
            [{ "time": "2026-03-02T08:00", "zone": "a", "tempF": 72.5, "co2Ppm": "600", "flowKgS": null },
             { "time": 1772434800, "zone": "b", "temp_c": 20, "co2_ppm": "fault" }]
            """).Shown());

    [Theory]
    [InlineData("{}", "a list of rows")]
    [InlineData("[1]", "an object")]
    [InlineData("[{}]", "time is missing")]
    [InlineData("[\n{ \"time\": \"2026-03-02\", \"zone\": \"c\" }]", "line 2: the zone 'c'")]
    [InlineData("""[{ "time": "2026-03-02", "zone": "a", "occupants": -1 }]""", "must be from 0")]
    [InlineData("""[{ "time": "2026-03-02", "zone": "a", "gainKw": [1] }]""", "not a finite number")]
    [InlineData("""[{ "time": "2026-03-02", "zone": "a", "gainKw": 1, "gain_w": 5 }]""", "twice")]
    [InlineData("""[{ "time": "2026-03-02", "zone": "a", "gianKw": 1 }]""", "Did you mean 'gain_kw'?")]
    [InlineData("""[{ "time": "2026-03-02", "zone": "\ud800" }]""", "no Unicode")]
    [InlineData("[] []", "not valid JSON")]
    public void Read_BadInput_SaysWhy(string json, string cause) => AssertRefused(() => Read(ZoneTable.Schema, json), cause);

    [Fact]
    public void Write_Rows_UsesCamelCaseAndLeavesOutWhatIsNoNumber()
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream))
            JsonRows.Write(writer, [new(Utc("2026-03-02T07:00"), "a", [double.NaN, null, 0.5, null])], MeasurementTable.Schema);

        Assert.Equal(
            ["time 2026-03-02T07:00:00+00:00", "zone a", "flowKgS 0.5"],
            JsonElement.Parse(stream.ToArray())[0].EnumerateObject().Select(member => $"{member.Name} {member.Value}"));
    }

    private static IReadOnlyList<Row> Read(TableSchema schema, string json) =>
        JsonRows.Read(Stream(json), "body", schema, Building);
}
