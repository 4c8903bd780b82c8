using System.Text;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Tests.Tables;

public sealed class TableReaderTests
{
    private const string Clean =
        "time,zone,temp_c,co2_ppm\n2026-03-02T08:00+01:00,a,22.5,1250\n2026-03-13T08:00+01:00,b,20,600\n";

    private static readonly string[] CleanRows = ["2026-03-02T07:00 a 22.5,1250", "2026-03-13T07:00 b 20,600"];
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("time;zone;temp_c;co2_ppm\r\n02.03.2026 08:00;a;22,5;1.250\r\n13.03.2026 08:00;b;20;600")]
    [InlineData("TIME\tZone\tTemp (°C)\tCO₂ [ppm]\n3/2/2026 8:00\ta\t22.5\t1,250\n3/13/2026 8:00\tb\t20\t600\n")]
    [InlineData("sep=;\nDate;today\n;;;\nzone ; co2 ; temp_f ; timestamp\n\nb;600;68;13/3/26 8:00\n;;;\n"
        + "a;1250;72.5;2/3/26 8:00\n")]
    [InlineData("date,time,zone,temp_k,co2_ppm,\n2026-03-02,08:00,a,295.65,1250,\n2026-03-13,08:00,b,293.15,600,,\n")]
    [InlineData("time_utc,zone,temp,co2\n,,°C,ppm\n# a comment\n2026-03-02 07:00,a,\"22,5\",1250\r2026-03-13 07:00,b,68 °F,600")]
    [InlineData("time,zone,temp_c,co2\n2026-03-02 8:00,a,22.5\ntime,zone,temp_c,co2\n2026-03-13 8:00,b,20,600\n"
        + "2026-03-02 8:00,a,,1250")]
    public void Read_AsPeopleSaveIt_GivesTheCleanRows(string csv)
    {
        Assert.Equal(CleanRows, Read(csv, MeasurementTable.Schema).Shown());
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1252, false)]
    public void Read_AnyEncoding_GivesTheSameNames(int codePage, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes("time,zone,temp °C\n2026-03-02,Büro – €,21")];

        var rows = TableReader.Read(new MemoryStream(bytes), "file", MeasurementTable.Schema, WithZones("Büro – €"));

        Assert.Equal(["2026-03-01T23:00 Büro – € 21"], rows.Shown());
    }

    [Theory]
    [InlineData("flow_cfm", 1000, "flow_kg_s", 0.566337)]
    [InlineData("Flow (m³/h)", 3000, "flow_kg_s", 1)]
    [InlineData("flow_l_s", 500, "flow_kg_s", 0.6)]
    [InlineData("reheat_btu_h", 3412.142, "reheat_kw", 1)]
    [InlineData("temp_f [°F]", 212, "temp_c", 100)]
    [InlineData("gain_w", 1500, "gain_kw", 1.5)]
    [InlineData("price_per_mwh", -60, "price_per_kwh", -0.06)]
    [InlineData("Price (ct/kWh)", 12, "price_per_kwh", 0.12)]
    [InlineData("outdoor_rh_fraction", 0.5, "outdoor_rh_pct", 50)]
    [InlineData("outdoor_air_pct", 25, "outdoor_air_fraction", 0.25)]
    public void Read_AnotherUnit_IsConverted(string name, double given, string ownName, double expected)
    {
        var schema = TableSchema.All.Single(table => table.Columns.Any(column => column.Name == ownName));

        var row = Assert.Single(Read($"time,zone,ahu,{name}\n2026-03-02,a,east,{given}", schema));

        Assert.Equal(expected, row[schema.Columns.Single(column => column.Name == ownName)].Value, 1e-6);
    }

    [Fact]
    public void Read_BadReadings_AreNotBadInput() => Assert.Equal(
        ["2026-03-02T00:00 a NaN,NaN,-999", "2026-03-02T00:00 b NaN"],
        Read(
            "time,zone,temp_c,co2_ppm,flow_kg_s\n2026-03-02T00:00Z,a,n/a,1e999,-999\n2026-03-02T00:00Z,b,NaN,,",
            MeasurementTable.Schema).Shown());

    [Theory]
    [InlineData("time,zone,occupants\n2026-03-02,a,-1", 2, "occupants is -1")]
    [InlineData("time,zone,gain_kw\n\n2026-03-02,a,NaN", 3, "not a finite number")]
    [InlineData("time,zone,min_temp_c,max_temp_c\n2026-03-02,a,25,20", 2, "above max_temp_c")]
    [InlineData("time,zone\n2026-03-02,A", 2, "Did you mean 'a'?")]
    [InlineData("time,zone\n2026-03-02,", 2, "names no zone")]
    [InlineData("time,occupants\n2026-03-02,1", 1, "no 'zone' column")]
    [InlineData("zone,occupants\na,1", 1, "no 'time' column")]
    [InlineData("", 1, "no header")]
    [InlineData("time,zone,ocupants\n2026-03-02,a,1", 1, "Did you mean 'occupants'?")]
    [InlineData("time,zone,min_temp\n2026-03-02,a,70", 1, "'min_temp_c'")]
    [InlineData("time,zone,gain_kw,gain_w\n2026-03-02,a,1,1000", 1, "both give gain_kw")]
    [InlineData("time,zone,gain_kw\n2026-03-02,a,1,5", 2, "4 cells")]
    [InlineData("time,zone,gain_kw\n2026-03-02,a,\"1\n2026-03-03,a,2\n", 2, "double quote")]
    [InlineData("time,zone,gain_kw\n2026-03-02,a,\"1,500\"", 2, "ambiguous")]
    [InlineData("time;zone;gain_kw\n2026-03-02;a;1.500", 2, "ambiguous")]
    [InlineData("time,zone\n02/03/2026,a\n03/03/2026,a", 2, "day first")]
    [InlineData("time,zone\n13/03/2026,a\n03/14/2026,a\n02/03/2026,a", 4, "day first")]
    [InlineData("time,zone\n2026-03-02,a\noops\n2026-03-03,a", 3, "'oops' is not a date")]
    [InlineData("time,zone\n2026-03-02,a\n2026-03-0", 3, "not a date")]
    public void Read_BadInput_NamesItsLineAndCause(string csv, int line, string cause) =>
        AssertRefused(() => Read(csv, ZoneTable.Schema), $"file, line {line}:", cause);

    [Fact]
    public void Read_OrderInTheHeading_SettlesTheDate() =>
        Assert.Equal(["2026-02-02T23:00 a "], Read("Time (mm/dd/yyyy),zone\n02/03/2026,a", ZoneTable.Schema).Shown());

    [Theory]
    [InlineData("01:30=0 02:00=1 02:30=2 02:00=3 02:30=4 03:00=5")]
    [InlineData("03:00=5 02:30=4 02:00=3 02:30=2 02:00=1 01:30=0")]
    [InlineData("01:30=0 02:00=1 02:00=3")]
    [InlineData("02:00=1 02:30=2 02:00=3 02:30=4")]
    public void Read_RepeatedAutumnHourInOrder_TellsItsTwoPassesApart(string halfHours)
    {
        var rows = Read(Autumn(halfHours), ZoneTable.Schema);

        Assert.Equal(2 * halfHours.Split(' ').Length, rows.Count);
        Assert.All(rows, row => Assert.Equal(30 * row[ZoneTable.Occupants], (row.Time - Utc("2026-10-24T23:30")).TotalMinutes));
    }

    [Theory]
    [InlineData("01:30=0 02:00=1 02:30=2 03:00=5")]
    [InlineData("01:30=0 02:00=1 02:00=3 02:30=2 02:30=4 03:00=5")]
    [InlineData("02:00=3 01:30=0 02:00=1")]
    [InlineData("02:00=1 02:00=3")]
    public void Read_RepeatedAutumnHourWithNothingToOrderIt_IsRefused(string halfHours) =>
        AssertRefused(() => Read(Autumn(halfHours), ZoneTable.Schema), "ambiguous", "+02:00", "+01:00");

    [Theory]
    [InlineData(Clean + "2026-03-02T07:00Z,a,23,", "line 4: this row is a duplicate", "2026-03-02T07:00 a 23,1250")]
    [InlineData(Clean + "Total,,42.5,1850", "line 4: the rows from here on", "2026-03-02T07:00 a 22.5,1250")]
    [InlineData("time,zone,temp_c,note\n2026-03-02T07:00Z,a,22,12\" duct", "not used: 'note'", "2026-03-02T07:00 a 22")]
    public void Read_SomethingPassedOver_Warns(string csv, string warning, string firstRow)
    {
        Assert.Equal(firstRow, Read(csv, MeasurementTable.Schema).Shown()[0]);
        AssertHas(Assert.Single(warnings), warning);
    }

    [Fact]
    public void Read_TheUsersOwnColumnsThatBeginLikeOurs_AreOnlyWarnedOf()
    {
        Assert.Single(Read("time,ahu,fan_on,fan_speed\n2026-03-02,east,1,80", AhuTable.Schema));
        Assert.Single(Read("time,zone,occupants,gas_kw\n2026-03-02,a,1,80", ZoneTable.Schema));
        Assert.Equal(2, warnings.Count);
    }

    [Fact]
    public void Read_AhuRowsWithoutAName_BelongToTheOnlyAhu()
    {
        const string Csv = "time,fan_on\n2026-03-02T00:00Z,On\n2026-03-02T01:00Z,FALSE";
        var single = Building with { Model = Building.Model with { Ahus = [Building.Model.Ahus[0]] } };

        var rows = TableReader.Read(Given.Text(Csv), AhuTable.Schema, single);

        Assert.Equal(["2026-03-02T00:00 east ,,1", "2026-03-02T01:00 east ,,0"], rows.Shown());
        AssertRefused(() => Read(Csv, AhuTable.Schema), "no 'ahu' column");
    }

    [Fact]
    public void Read_FilePastTheLimit_IsRefusedUnread()
    {
        using var folder = new TempFolder();
        using (var sparse = File.Create(folder["big.csv"]))
            sparse.SetLength(Limits.FileBytes + 1);

        AssertHas(Assert.Throws<InputTooLargeException>(() => InputText.FromFile(folder["big.csv"])).Message, "512 MB");
    }

    [Fact]
    public void Read_Workbook_SaysToSaveAsCsv() => AssertRefused(() => Read("PK\u0003\u0004...", SiteTable.Schema), "as CSV");

    /// <summary>Rows of two zones on the night when Berlin's clocks go back, from "clock=half hours since 01:30".</summary>
    private static string Autumn(string halfHours) => "time,zone,occupants\n" + string.Concat(
        from entry in halfHours.Split(' ') from zone in "ab" select $"2026-10-25 {entry[..5]},{zone},{entry[6..]}\n");

    private IReadOnlyList<Row> Read(string csv, TableSchema schema) =>
        TableReader.Read(Stream(csv), "file", schema, Building, warnings.Add);
}
