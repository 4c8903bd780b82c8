namespace HvacCloud.Formats.Tests.Importing;

/// <summary>Small made-up files in other programs' formats.</summary>
internal static class Exports
{
    public const string OpenMeteoJson = """
        { "utc_offset_seconds": 7200, "timezone": "Europe/Berlin",
          "hourly_units": { "time": "iso8601", "temperature_80m": "°F", "temperature_2m": "°F", "relativehumidity_2m": "%" },
          "hourly": { "time": ["2026-10-25T02:00", "2026-10-25T03:00", "2026-10-25T04:00"], "temperature_80m": [1, 2, 3],
                      "temperature_2m": [50, 59, null], "relativehumidity_2m": [80, null, null] } }
        """;

    public const string OpenMeteoCsv = """
        latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
        52.5,13.4,38.0,7200,Europe/Berlin,GMT+2

        time,temperature_2m (°C)
        2026-10-25T02:15,99

        time,soil_temperature_0cm (°C),temperature_2m (°C),relative_humidity_2m (%)
        2026-10-25T02:00,1.5,10.0,80
        2026-10-25T03:00,1.5,15.0,NaN

        time,temperature_2m_max (°C)
        2026-10-25,30
        2026-10-26,31
        """;

    public const string Smard = """
        Datum von;Datum bis;Land [€/MWh] Originalauflösungen;Land 2 [€/MWh] Originalauflösungen
        25.10.2026 01:00;25.10.2026 02:00;1.234,50;-
        25.10.2026 02:00;25.10.2026 02:00;-5,25;-
        25.10.2026 02:00;25.10.2026 03:00;80,00;7,00
        """;

    public const string EnergyCharts =
        """{ "unix_seconds": [1792882800, 1792886400, 1792890000, 1792893600], "price": [1234.5, -5.25, 80, null] }""";

    public const string LongTrend = """
        Timestamp;Point Name;Value;Units;Status
        2026-03-02 08:00;VAV-1 ZN-T;72,5;°F;{ok}
        2026-03-02 08:00;AHU-1 SF-S;On;;{ok}
        2026-03-02 08:05;VAV-1 ZN-T;0,0;°F;{fault}
        2026-03-02 08:10;VAV-1 SUPFLOW;500;L/s;{ok}
        """;

    public const string LongTrendMap = """
        point,equipment,quantity,unit
        VAV-1 ZN-T,VAV-1,temp_c,°F
        AHU-1 SF-S,AHU-1,fan_on,
        VAV-1 SUPFLOW,VAV-1,flow_kg_s,L/s

        """;

    /// <summary>Electricity bought and sold, in tenths of a Wh, and gas. Each block comes before what it links to.</summary>
    public const string GreenButton = """
        <?xml version="1.0" encoding="UTF-16"?>
        <feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">
        <entry><link rel="up" href="M/2/IntervalBlock"/><content><e:IntervalBlock>
          <e:IntervalReading><e:timePeriod><e:start>1772438400</e:start></e:timePeriod><e:value>7</e:value></e:IntervalReading>
        </e:IntervalBlock></content></entry>
        <entry><link rel="self" href="M/1/IntervalBlock/9"/><content><e:IntervalBlock>
          <e:IntervalReading><e:timePeriod><e:duration>900</e:duration><e:start>1772439300</e:start></e:timePeriod>
            <e:value>60000</e:value></e:IntervalReading>
          <e:IntervalReading><e:cost>99</e:cost>
            <e:timePeriod><e:duration>900</e:duration><e:start>1772438400</e:start></e:timePeriod>
            <e:value>50000</e:value></e:IntervalReading>
        </e:IntervalBlock></content></entry>
        <entry><link rel="up" href="M/3/IntervalBlock"/><content><e:IntervalBlock>
          <e:IntervalReading><e:timePeriod><e:start>1772438400</e:start></e:timePeriod><e:value>2</e:value></e:IntervalReading>
        </e:IntervalBlock></content></entry>
        <entry><link rel="self" href="M/1"/><link rel="related" href="T/1"/><content><e:MeterReading/></content></entry>
        <entry><link rel="self" href="M/2"/><link rel="related" href="T/2"/><title>Sold</title>
          <content><e:MeterReading/></content></entry>
        <entry><link rel="self" href="M/3"/><link rel="related" href="T/3"/><content><e:MeterReading/></content></entry>
        <entry><link rel="self" href="T/2"/><content><e:ReadingType><e:flowDirection>19</e:flowDirection>
          <e:intervalLength>900</e:intervalLength><e:uom>72</e:uom></e:ReadingType></content></entry>
        <entry><link rel="self" href="T/1"/><content><e:ReadingType><e:powerOfTenMultiplier>-1</e:powerOfTenMultiplier>
          <e:uom>72</e:uom></e:ReadingType></content></entry>
        <entry><link rel="self" href="T/3"/><content><e:ReadingType><e:commodity>7</e:commodity>
          <e:intervalLength>3600</e:intervalLength><e:uom>169</e:uom></e:ReadingType></content></entry>
        </feed>
        """;

    public const string Usage = """
        Name,A school
        Period start,Period end
        3/13/2026,3/14/2026

        TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES
        Electric usage,2026-03-02,09:00,09:14,5,kWh,$1.10,
        Electric usage,2026-03-02,09:15,09:29,6,kWh,$1.32,
        """;

    public const string KeyedTrend = """
        "Key   Name:Suffix   Definitions"
        "Point_1:","B2.VAV7:ROOM TEMP","","15 minutes"
        "Date Range:","3/13/2026 00:00:00 - 3/13/2026 23:59:59"
        "<>Date","Time","Point_1"
        "3/13/2026","07:45:00","No Data"
        "3/13/2026","08:00:00","72.5"
        " **** End of Report ****"
        """;

    public const string ZoneList = """
        Box schedule;;;;;
        Tag;Served by;Area (ft²);Min CFM;Design CFM;CO2 sensor
        =1;north;1.000;200;1.500,5;no
        1.01;south;500;;800;yes
        Total;;1.500;;;
        """;

    /// <summary>A peak from 12:00 to 18:00 on July's weekdays.</summary>
    public static string Urdb { get; } = $$"""
        { "name": "Peak", "flatdemandstructure": [[{ "rate": 10 }]],
          "energyratestructure": [[{ "rate": 0.1, "adj": 0.02, "max": 500 }, { "rate": 0.9 }], [{ "rate": 0.3 }]],
          "energyweekdayschedule": {{Months((month, hour) => month == 7 && hour is >= 12 and < 18)}},
          "energyweekendschedule": {{Months((_, _) => false)}} }
        """;

    /// <param name="records">Each "year,month,day,hour,minute temperature humidity".</param>
    public static string Epw(int perHour, params string[] records) =>
        $"""
        LOCATION,Town, The,-,IND,Made up,000000,20.0,75.0,5.5,10.0
        HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
        COMMENTS 1,"an open quote
        DATA PERIODS,1,{perHour},Data,Sunday, 1/ 1,12/31

        """
        + string.Concat(records.Select(record => record.Split(' ')).Select(part => $"{part[0]},?9,{part[1]},0,{part[2]},0\n"));

    private static string Months(Func<int, int, bool> isPeak) => "[" + string.Join(',', Enumerable.Range(1, 12).Select(
        month => $"[{string.Join(',', Enumerable.Range(0, 24).Select(hour => isPeak(month, hour) ? 1 : 0))}]")) + "]";
}
