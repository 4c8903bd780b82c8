using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Clock;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Tests.Importing;

public sealed class TrendImportTests
{
    private readonly List<string> warnings = [];
    private readonly List<(string Name, string Text)> exports = [];

    [Theory]
    [InlineData("zn-t", "Timestamp,Trend Flags,Status,Value (°F)\n02-Mar-26 2:00:00 AM CST,{ },{ok},72.5")]
    [InlineData("ZN-T.csv", "Time,Sensor 7 [°C]\n2026-03-02 08:00,22.5")]
    [InlineData("Temp", "\"Title\"\n#,\"Date Time, GMT-08:00\",\"Temp, °F (S/N: 1)\",Event\n1,2026-03-02 00:00,72.5,Logged")]
    [InlineData("ZN-T/a", ",a,b\n2026-03-02 08:00,22.5,30")]
    [InlineData("a/temp_f", "time,zone,temp_f\n2026-03-02 08:00,a,72.5\n2026-03-02 08:00,b,60")]
    [InlineData("sensor.a", "entity_id,state,last_changed\nsensor.a,22.5,2026-03-02T08:00:00.000Z\nsensor.b,1,2026-03-02T08:00Z")]
    [InlineData(
        "a.T", "Time,Name Path Reference,Object Name,Object Value\n2026-03-02 08:00,a.T,T,22.5\n2026-03-02 08:00,b.T,T,1")]
    public void Read_AnyLayout_FindsThePointAndItsUnit(string point, string export)
    {
        Add("ZN-T", export);

        Assert.Equal(["2026-03-02T08:00 a 22.5"], Read($"{point},a,temp_c,").Measurements.Shown());
        Assert.Empty(warnings);
    }

    [Fact]
    public void Read_TheQuerysPeriodBesideEachTime_TakesTheColumnThatMoves()
    {
        Add("log", "_start,_time,_value\n2026-03-02T00:00Z,2026-03-02T08:00Z,21\n2026-03-02T00:00Z,2026-03-02T08:15Z,22");

        Assert.Equal(["2026-03-02T08:00 a 21", "2026-03-02T08:15 a 22"], Read("log,a,temp_c,").Measurements.Shown());
    }

    [Fact]
    public void Read_TwoValuesForOneTime_SaysThatOneIsLost()
    {
        Add("log", "time,value\n2026-03-02 08:00,21\n2026-03-02 08:00,25\n2026-03-02 08:15,22\n2026-03-02 08:15,22");

        Assert.Equal(["2026-03-02T08:00 a 25", "2026-03-02T08:15 a 22"], Read("log,a,temp_c,").Measurements.Shown());
        AssertHas(Assert.Single(warnings), "1 of 4 values", "same time");
    }

    [Fact]
    public void Propose_PointsThatNameTheirQuantities_TakesNoneFromTheFilesName()
    {
        Add("temperatures", "time,V1_ZoneTemp,V1_SupplyAirFlow (cfm),Main meter\n2026-03-02,70,500,50");
        using var proposal = new StringWriter();

        MapProposal.Write(proposal, Open(new(warnings.Add)), building: null);

        AssertHas(proposal.ToString(), "(cfm),V1,flow_kg_s,cfm\n", "Main meter,,,\n");
    }

    [Fact]
    public void Read_TheProposedMap_ImportsALongTable()
    {
        Add("export", Exports.LongTrend);
        using var proposal = new StringWriter();

        MapProposal.Write(proposal, Open(new(warnings.Add)), building: null);
        var tables = Read(proposal.ToString());

        Assert.Equal(Exports.LongTrendMap, proposal.ToString());
        Assert.Equal(["2026-03-02T08:00 VAV-1 22.5", "2026-03-02T08:10 VAV-1 ,,0.6"], tables.Measurements.Shown());
        Assert.Equal(["2026-03-02T08:00 AHU-1 ,,1"], tables.Ahus.Shown());
        AssertHas(Assert.Single(warnings), "1 of 2 values", "faulty");
    }

    [Fact]
    public void Propose_ForABuilding_UsesItsIdsAndPassesOverSetpointsAndDischargeAir()
    {
        Add("log", "time,vav_1 ZN-T,vav_1 ZN-T SP,vav_1 DA-T,EAST SAT (°C),OAT\n2026-03-02,70,72,55,13,40");
        using var proposal = new StringWriter();

        MapProposal.Write(proposal, Open(new(warnings.Add)), WithZones("VAV-1"));

        Assert.Equal(
            ["vav_1 ZN-T,VAV-1,temp_c,°F", "vav_1 ZN-T SP,,,", "vav_1 DA-T,,,", "EAST SAT (°C),east,supply_temp_c,°C",
                "OAT,,outdoor_temp_c,unknown"],
            proposal.ToString().Split('\n')[1..^1]);
    }

    [Theory]
    [InlineData("Outdoor Dry Bulb Temp", ",outdoor_temp_c")]
    [InlineData("Site Outdoor Air Drybulb Temperature", ",outdoor_temp_c")]
    [InlineData("AHU-1 OA DB Temp", ",outdoor_temp_c")]
    [InlineData("Dry-bulb temperature", ",outdoor_temp_c")]
    [InlineData("OutsideAirTemp", ",outdoor_temp_c")]
    [InlineData("Outdoor Wet Bulb Temp", ",")]
    [InlineData("AHU-1 Coil Leaving Temp", ",")]
    [InlineData("east MA-T", "east,mixed_temp_c")]
    [InlineData("B1.L2.VAV1 Zone Dry Bulb", "VAV-1,temp_c")]
    [InlineData("VAV1 Exterior Zone Temp", "VAV1 Exterior,temp_c")]
    [InlineData("VAV1 Reheat (kW)", "VAV-1,reheat_kw")]
    [InlineData("VAV1_reheat_kw", "VAV-1,reheat_kw")]
    [InlineData("VAV1 Reheat (%)", ",")]
    public void Propose_ANameThatCouldMislead_GetsItsOwnQuantityOrNone(string point, string guess)
    {
        Add("log", $"time,{point},other\n2026-03-02,20,1");
        using var proposal = new StringWriter();

        MapProposal.Write(proposal, Open(new(warnings.Add)), WithZones("VAV-1"));

        AssertHas(proposal.ToString(), $"\n{point},{guess},");
    }

    [Theory]
    [InlineData("time,Temp Room 1 (°C),Temp Room 2 (°C)\n2026-03-02,20,21", "Temp Room 2 (°C),Room 2,temp_c,°C")]
    [InlineData("_time,_value,_field,room\n2026-03-02,20,temp,R1\n2026-03-02,21,temp,R2", "temp/R2,R2,temp_c,°C")]
    [InlineData("Level 2 / VAV-1 / Zone Temp\nDate,Value\n2026-03-02,70", "log,VAV-1,temp_c,°F")]
    [InlineData("Point_1:,VAV1.AIR VOLUME,CFM\nTime,Point_1\n2026-03-02,500", "log,VAV-1,flow_kg_s,CFM")]
    [InlineData("time,B1.east.SAF,VAV1.SAF (cfm)\n2026-03-02,ON,500", "B1.east.SAF,east,fan_on,")]
    [InlineData("time,B1.east.SAF,VAV1.SAF (cfm)\n2026-03-02,ON,500", "VAV1.SAF (cfm),VAV-1,flow_kg_s,cfm")]
    public void Propose_WhereverTheExportNamesEquipmentAndUnit_FindsThem(string export, string line)
    {
        Add("log", export);
        using var proposal = new StringWriter();

        MapProposal.Write(proposal, Open(new(warnings.Add)), WithZones("VAV-1"));

        Assert.Contains(line, proposal.ToString().Split('\n'));
    }

    [Theory]
    [InlineData(Exports.KeyedTrend, "B2.VAV7:ROOM TEMP")]
    [InlineData(Exports.KeyedTrend, "Point_1")]
    [InlineData(
        "history:Site/VAV7_ZoneTemp\n\nTimestamp,Status,Value\n13 mar 2026 02:00:00 CST,{ok},\"72,5\"", "Site/VAV7_ZoneTemp")]
    public void Read_APointThatIsNamedAboveTheTable_GoesByThatName(string export, string point)
    {
        Add("log", export);

        Assert.Equal(["2026-03-13T08:00 a 22.5"], Read($"{point},a,temp_c,°F").Measurements.Shown());
    }

    [Fact]
    public void Read_ChangeOfValueLog_HoldsAStateOverTheWeekend()
    {
        Add("occ", "Timestamp,Value\n2026-03-06 18:00,Occ\n2026-03-06 18:00,Unocc\n2026-03-09 07:00,Occ");

        Assert.Equal(
            ["2026-03-06T18:00 a 0", "2026-03-07T18:00 a 0", "2026-03-08T18:00 a 0", "2026-03-09T07:00 a 5"],
            Read("occ,a,occupants,Occ/Unocc", Building).Zones.Shown());
    }

    [Fact]
    public void Read_FactorAsTheUnit_TurnsAPositionIntoAFlow()
    {
        Add("damper", "time,value\n2026-03-02 08:00,50");

        Assert.Equal(["2026-03-02T08:00 a ,,0.8"], Read("damper,a,flow_kg_s,0.016").Measurements.Shown());
    }

    [Fact]
    public void Read_DefaultInPlaceOfALostSignal_IsLeftOutButARealPlateauStays()
    {
        AddHourly("oat", 32, 32, 10, 10, 10, 11, 18, 25, 32, 32, 25, 18, 32, 32);

        var kept = Read("oat,,outdoor_temp_c,C").Site.Select(row => row[SiteTable.OutdoorTempC]);

        Assert.Equal([10, 10, 10, 11, 18, 25, 32, 32, 25, 18], kept);
        AssertHas(Assert.Single(warnings), "'oat'", "4 of 14", "false readings");
    }

    [Fact]
    public void Read_DeadBoxStuckSensorAndFailureCode_AreEachReported()
    {
        AddHourly("good", [.. Enumerable.Repeat(0.5, 25)]);
        AddHourly("dead", [.. Enumerable.Repeat(0.01, 25)]);
        AddHourly("temp", [-250, .. Enumerable.Repeat(21.0, 25)]);

        var rows = Read("good,a,flow_kg_s,\ndead,b,flow_kg_s,\ntemp,a,temp_c,").Measurements;

        Assert.Null(rows.At("2026-03-02T00:00", MeasurementTable.TempC, "a"));
        Assert.Collection(
            warnings,
            warning => AssertHas(warning, "'temp'", "implausible", "-250"),
            warning => AssertHas(warning, "'temp'", "stuck"),
            warning => AssertHas(warning, "of 'b'", "dead"));
    }

    [Fact]
    public void Read_AutumnHourLoggedOnce_IsLeftOutWithTheReason()
    {
        Add("t", "time,value\n2026-10-25 01:00,20\n2026-10-25 02:00,21\n2026-10-25 03:00,22");

        Assert.Equal(["2026-10-24T23:00 a 20", "2026-10-25T02:00 a 22"], Read("t,a,temp_c,", zone: Berlin).Measurements.Shown());
        AssertHas(Assert.Single(warnings), "line 3", "ambiguous");
    }

    [Fact]
    public void Read_OneColumnInSeveralFiles_JoinsMonthsButNotQuantities()
    {
        Add("march", "time,room\n2026-03-01,20\n2026-03-02,21");
        Add("april", "time,room\n2026-04-01,22");
        Assert.Equal(3, Read("room,a,temp_c,").Measurements.Count);

        Add("damper", "time,room\n2026-03-01,50\n2026-03-02,60");
        AssertRefused(() => Read("room,a,temp_c,"), "line 2", "'march', 'damper'");
    }

    [Theory]
    [InlineData("x,a,temperature_in_c,", "Did you mean")]
    [InlineData("x,a,power_kw,", "Choose among other_kw, gain_kw, reheat_kw, fan_kw, building_kw")]
    [InlineData("x,a,temp_c,cfm", "c, f or k")]
    [InlineData("x,,temp_c,", "must name one")]
    [InlineData("x,c,temp_c,", "not in building.json")]
    [InlineData("x,,fan_on,", "names no ahu")]
    [InlineData("wide,a,temp_c,", "'wide/x', 'wide/y'")]
    [InlineData("wide/z,a,temp_c,", "no export has values for 'wide/z'")]
    public void Read_BadMapLine_NamesItsCause(string line, string cause)
    {
        Add("wide", "time,x,y\n2026-03-02,1,2");

        AssertRefused(() => Read(line, Building), "map, line 2", cause);
    }

    [Theory]
    [InlineData("Time,x,Time,y", "x", "y")]
    [InlineData("x time,x (°C),y time,y (°C)", "log/x", "log/y")]
    [InlineData("Timestamp,Value,Timestamp,Value", "log/1", "log/2")]
    public void Read_ATimeColumnForEachPoint_KeepsEachToItsOwnTimes(string header, string first, string second)
    {
        Add("log", header + "\n2026-03-02 08:00,20,2026-03-02 09:00,21\n,,2026-03-02 10:00,22");

        Assert.Equal(
            ["2026-03-02T08:00 a 20", "2026-03-02T09:00 b 21", "2026-03-02T10:00 b 22"],
            Read($"{first},a,temp_c,\n{second},b,temp_c,").Measurements.Shown());
    }

    [Theory]
    [InlineData(DateOrder.DayFirst, "2026-04-03T08:00 a 20")]
    [InlineData(DateOrder.MonthFirst, "2026-03-04T08:00 a 20")]
    internal void Read_DatesThatNothingOrders_NeedTheDateOrder(DateOrder order, string row)
    {
        Add("t", "time,value\n3/4/2026 8:00,20");

        AssertRefused(() => Read("t,a,temp_c,"), "line 2", "2026-04-03 (day first)", "--date-order");
        Assert.Equal([row], Read("t,a,temp_c,", order: order).Measurements.Shown());
    }

    [Fact]
    public void Open_TwoTimeColumnsForOneValue_IsRefused()
    {
        Add("x", "Time,Time,a\n2026-03-02 08:00,2026-03-02 09:00,2");

        AssertRefused(() => Open(new(warnings.Add)), "several time");
    }

    [Fact]
    public void Read_NamesWithLooseAccents_MatchTheJoinedOnes()
    {
        Add("Bu\u0308ro", "time,value\n2026-03-02 08:00,20");

        Assert.Equal(["2026-03-02T08:00 Café 20"], Read("Büro,Cafe\u0301,temp_c,", WithZones("Café")).Measurements.Shown());
    }

    [Fact]
    public void Read_ALabelWithANoBreakSpace_IsTheSamePoint()
    {
        Add("log", "time,point,value\n2026-03-02 08:00,a\u00A0t,20\n2026-03-02 09:00,a t,21");

        Assert.Equal(2, Read("a\u00A0t,a,temp_c,").Measurements.Count);
    }

    private void Add(string name, string export) => exports.Add((name, export));

    private List<TrendFile> Open(ImportOptions options) =>
        [.. exports.SelectMany(export => TrendFile.Open(Given.Text(export.Text, export.Name + ".csv"), export.Name, options))];

    private void AddHourly(string name, params double[] values) => Add(name, "time,value\n" + string.Concat(
        values.Select((value, hour) => $"{Utc("2026-03-02T00:00") + Duration.FromHours(hour)},{value}\n")));

    private BuildingTables Read(string lines, BuildingConfig building = null, DateTimeZone zone = null, DateOrder? order = null)
    {
        var map = PointMap.Read(Given.Text("point,equipment,quantity,unit\n" + lines, "map"), building);
        var options =
            new ImportOptions(warnings.Add) { NamedZone = zone ?? DateTimeZone.Utc, Building = building, DateOrder = order };
        return TrendImport.Read(Open(options), map, options).Tables;
    }
}
