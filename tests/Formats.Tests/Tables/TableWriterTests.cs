using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Formats.Tests.Tables;

public sealed class TableWriterTests
{
    private static readonly string[] Names =
    [
        "L2/Room #4?", "O'Neil 5%", "会議室𐐷", "=1+1", "'=1+1", "''", "'x", "x", "X", "-1", "@a", "+a", "\ta", " x ",
        "a,b;c", "\"q\"", "two\nlines", "#1", "1.010", "zone",
    ];

    [Fact]
    public void Write_AnyNamesAndValues_ReadBackExactly()
    {
        var random = new Random(1);
        double? Value() => random.Next(5) switch
        {
            0 => null,
            1 => double.NaN,
            2 => Math.Round(100 * random.NextDouble(), 3),
            _ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-20, 20)),
        };
        var times = Enumerable.Range(0, 12).Select(i => Utc("2026-10-24T23:00") + Duration.FromMinutes(20 * i));
        Row[] rows = [.. from time in times from name in Names select new Row(time, name, [Value(), Value(), Value(), Value()])];

        var again = TableReader.Read(Given.Text(Write(rows)), MeasurementTable.Schema, WithZones(Names));

        Assert.Equal(rows.Select(row => (row.Time, row.Key)), again.Select(row => (row.Time, row.Key)));
        Assert.Equal(rows.SelectMany(row => row.Values), again.SelectMany(row => row.Values));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("-2", "'-2")]
    [InlineData("'x", "''x")]
    [InlineData("@a,b", "\"'@a,b\"")]
    [InlineData("O'Neil", "O'Neil")]
    public void Write_NameThatASpreadsheetWouldRun_IsGuarded(string name, string cell) => Assert.Equal(
        $"time,zone,temp_c\n2026-03-02T01:00:00+01:00,{cell},-2\n",
        Write([new(Utc("2026-03-02T00:00"), name, [-2, null, null, null])]));

    [Fact]
    public void TraceWrite_TwoAhus_GivesEachZoneItsOwnDamper()
    {
        using var text = new StringWriter();

        new TraceWriter(text, Given.Building).Write(
            Utc("2026-07-01T00:00"), new StepControls([0.1, 1.0 / 3], [2, 0], [0.25, 0.75]), new([21.5, 22], [600, 700]));

        Assert.Equal(
            """
            time,zone,flow_kg_s,outdoor_air_fraction,reheat_kw,end_temp_c,end_co2_ppm
            2026-07-01T02:00:00+02:00,a,0.1,0.75,2,21.5,600
            2026-07-01T02:00:00+02:00,b,0.3333333333333333,0.25,0,22,700

            """,
            text.ToString());
    }

    private static string Write(Row[] rows)
    {
        using var text = new StringWriter();
        TableWriter.Write(text, MeasurementTable.Schema, rows, Berlin);
        return text.ToString();
    }
}
