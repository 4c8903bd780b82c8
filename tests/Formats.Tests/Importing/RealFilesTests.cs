using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Prices;
using HvacCloud.Formats.Importing.Trends;
using HvacCloud.Formats.Importing.Weather;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tests.Importing;

/// <summary>Published exports, against values that were read from them independently.</summary>
public sealed class RealFilesTests
{
    private const string Chicago = "USA_IL_Chicago-OHare.Intl.AP.725300_TMY3.epw";
    private const string Miami = "USA_FL_Miami.Intl.AP.722020_TMY3.epw";
    private const string B4b = "b4b_925038_raw_properties.csv";
    private const string Hobo = "hobo_U23-001_HOBOware.csv";
    private const string Aranet = "aranet4_2023-10.csv";
    private const string Urdb = "urdb_sce_gs2_tou_b.json";
    private const double KgPerM3 = 1.2;

    [Theory]
    [InlineData(Chicago, 8761, "2026-01-01T07:00", -12.2, null)]
    [InlineData(Chicago, 8761, "2026-07-21T21:00", 25.6, 54.0)]
    [InlineData(Miami, 8761, "2026-01-01T06:00", 19.4, null)]
    [InlineData(Miami, 8761, "2026-07-21T20:00", 31.7, 59.0)]
    [InlineData("leap_LosAngeles_2012_cut.epw", 121, "2012-02-29T21:00", 14.0, null)]
    [InlineData("leap_LosAngeles_2012_cut.epw", 121, "2012-03-01T09:00", 12.1, null)]
    [InlineData("halfhour_Guilford_2006_cut.epw", 192, "2006-01-03T17:00", 13.0, null)]
    [InlineData("halfhour_Guilford_2006_cut.epw", 192, "2006-01-03T17:30", 14.0, null)]
    [InlineData("open-meteo_forecast.json", 72, "2026-03-02T11:00", 9.4, 67.0)]
    [InlineData("open-meteo-52.52N13.42E38m.csv", 24, "2024-11-14T00:00", 3.0, 96.0)]
    [InlineData("open-meteo-52.52N13.42E38m.csv", 24, "2024-11-14T12:00", 8.6, 81.0)]
    public void Weather_SpotValue_IsRead(string file, int count, string utc, double tempC, double? rhPct)
    {
        var rows = Weather(file);

        Assert.Equal((count, tempC), (rows.Count, rows.At(utc, SiteTable.OutdoorTempC)));
        Assert.True(rhPct is null || rhPct == rows.At(utc, SiteTable.OutdoorRhPct));
    }

    [Theory]
    [InlineData(Chicago, "2026-07-21T20:00", 430)]
    [InlineData(Miami, "2026-07-21T19:00", 718)]
    [InlineData("leap_LosAngeles_2012_cut.epw", "2012-02-29T20:00", 767)]
    [InlineData("halfhour_Guilford_2006_cut.epw", "2006-01-03T17:30", 512)]
    [InlineData("open-meteo_forecast.json", "2026-03-02T10:00", 487.2)]
    public void Weather_Sun_StartsWithTheHourThatItIsTheMeanOf(string file, string utc, double solarWM2) =>
        Assert.Equal(solarWM2, Weather(file).At(utc, SiteTable.SolarWM2));

    [Theory]
    [InlineData(Chicago, -22.8, 35.0, 9.988)]
    [InlineData(Miami, 5.0, 35.6, 24.507)]
    public void Weather_WholeYear_HasItsExtremesAndMean(string file, double least, double most, double mean)
    {
        var temps = Weather(file).Skip(1).Select(row => row[SiteTable.OutdoorTempC].Value).ToList();

        Assert.Equal((least, most, mean), (temps.Min(), temps.Max(), Math.Round(temps.Average(), 3)));
    }

    [Theory]
    [InlineData("smard_2024_spring.csv", 239, "2024-03-31T00:00", 0.06671)]
    [InlineData("smard_2024_spring.csv", 239, "2024-03-31T01:00", 0.06498)]
    [InlineData("smard_2024_spring.csv", 239, "2024-04-06T11:00", -0.05992)]
    [InlineData("smard_2024_autumn.csv", 97, "2024-10-27T00:00", 0.08223)]
    [InlineData("smard_2024_autumn.csv", 97, "2024-10-27T01:00", 0.08043)]
    [InlineData("energy-charts_2024-12-10.json", 48, "2024-12-09T23:00", 0.09285)]
    [InlineData("energy-charts_2024-12-10.json", 48, "2024-12-11T16:00", 0.44508)]
    [InlineData(Urdb, 8760, "2026-07-15T19:00", 0.1355)]
    [InlineData(Urdb, 8760, "2026-07-16T00:00", 0.1355)]
    [InlineData(Urdb, 8760, "2026-07-18T19:00", 0.066)]
    [InlineData(Urdb, 8760, "2026-01-14T16:00", 0.09368)]
    [InlineData(Urdb, 8760, "2026-01-15T04:00", 0.09368)]
    public void Prices_SpotValue_IsRead(string file, int count, string utc, double price)
    {
        var options = Options(file == Urdb ? "America/Los_Angeles" : null) with { Year = 2026 };

        var rows = PriceImport.Read(InputText.FromFile(Repository.Reference("data", "prices", file)), options).Tables.Site;

        Assert.Equal((count, price), (rows.Count, rows.At(utc, SiteTable.PricePerKwh)));
    }

    [Theory]
    [InlineData("VAV-1_ZN-T", "temp_c", 22.500, 5e-4)]
    [InlineData("VAV-1_SUPFLOW", "flow_kg_s", 0.51584 * KgPerM3, 1e-5)]
    [InlineData("S-7_DA-T", "supply_temp_c", 20.667, 5e-4)]
    [InlineData("S-7_OA-T", "outdoor_temp_c", 11.111, 5e-4)]
    [InlineData("VAV-3-SUPFLOW", "flow_kg_s", 0.00850 * KgPerM3, 1e-5)]
    [InlineData("VAV-3-SUPFLOSP", "flow_kg_s", 0.25957 * KgPerM3, 1e-5)]
    public void Trends_OpenFddSpotValue_IsRead(string point, string quantity, double value, double tolerance) => Assert.Equal(
        value, Trend($"open-fdd/{point}.csv", point, quantity, "America/Chicago")[Utc("2022-05-25T19:00")], tolerance);

    [Theory]
    [InlineData("ou44/df_t.csv", "e22-511-2", "temp_c", "UTC", "2017-03-22T10:00", 22.7)]
    [InlineData("ou44/df_co2.csv", "e22-511-2", "co2_ppm", "UTC", "2017-03-22T10:00", 702.72)]
    [InlineData("ou44/df_occ.csv", "22-511-2", "occupants", "UTC", "2017-03-22T10:00", 29)]
    [InlineData("ou44/measurements.csv", "T", "temp_c", "UTC", "2018-04-05T10:00", 22.033)]
    [InlineData("ou44/measurements.csv", "CO2", "co2_ppm", "UTC", "2018-04-05T10:00", 565.39)]
    [InlineData("ou44/measurements.csv", "Tout", "outdoor_temp_c", "UTC", "2018-04-05T10:00", 8.75)]
    [InlineData("ou44/measurements.csv", "occ", "occupants", "UTC", "2018-04-05T10:00", 4.833)]
    [InlineData(B4b, "CO2-meter-SCD4x/co2__ppm", "co2_ppm", null, "2022-10-30T00:00", 450)]
    [InlineData(B4b, "CO2-meter-SCD4x/co2__ppm", "co2_ppm", null, "2022-10-30T01:00", 458)]
    [InlineData(B4b, "bms/co2__ppm", "co2_ppm", null, "2022-10-10T08:00", 626.625)]
    [InlineData(B4b, "bms/temp_in__degC", "temp_c", null, "2022-10-10T08:00", 22.7875)]
    [InlineData(Hobo, "Temp", "temp_c", null, "2017-01-13T09:00", -0.311)]
    [InlineData(Hobo, "RH", "outdoor_rh_pct", null, "2017-01-13T09:00", 79.64)]
    [InlineData(Hobo, "Temp", "temp_c", null, "2017-01-13T20:00", -0.395)]
    [InlineData(Hobo, "Temp", "temp_c", null, "2017-02-24T00:00", 0.107)]
    [InlineData(Aranet, "Carbon dioxide", "co2_ppm", "Pacific/Auckland", "2023-10-24T11:04:15", 448)]
    [InlineData(Aranet, "Temperature", "temp_c", "Pacific/Auckland", "2023-10-24T11:04:15", 18.7)]
    [InlineData(Aranet, "Carbon dioxide", "co2_ppm", "Pacific/Auckland", "2023-10-24T23:04:14", 461)]
    [InlineData(Aranet, "Temperature", "temp_c", "Pacific/Auckland", "2023-10-24T23:04:14", 18.2)]
    public void Trends_SpotValue_IsRead(string file, string point, string quantity, string? zone, string utc, double value) =>
        Assert.Equal(value, Trend(file, point, quantity, zone)[Utc(utc)], value > 100 ? 5e-3 : 5e-4);

    [Theory]
    [InlineData("ou44/df_co2.csv", "e22-511-2", 4320, 844.8)]
    [InlineData(Aranet, "Carbon dioxide", 2016, 1525)]
    public void Trends_WholeLog_HasItsRowsAndHighestCo2(string file, string point, int count, double most)
    {
        var values = Trend(file, point, "co2_ppm", "UTC").Values;

        Assert.Equal((count, most), (values.Count, values.Max()));
    }

    [Fact]
    public void Trends_SensorThatOnlyGivesItsFailureCode_HasNoReadings() =>
        Assert.Empty(Trend("open-fdd/VAV-1_DA-T.csv", "VAV-1_DA-T", "supply_temp_c", null));

    private static ImportOptions Options(string zone) =>
        new(_ => { }) { NamedZone = zone is null ? null : DateTimeZoneProviders.Tzdb[zone] };

    private static IReadOnlyList<Row> Weather(string file)
    {
        var options = Options(null) with { Year = file is Chicago or Miami ? 2026 : null };
        return WeatherImport.Read(InputText.FromFile(Repository.Reference("data", "weather", file)), options).Tables.Site;
    }

    private static Dictionary<Instant, double> Trend(string file, string point, string quantity, string zone)
    {
        var files = TrendFiles.Open([Repository.Reference("data", "trends", file)], mapPath: null, Options(zone));
        var map = PointMap.Read(Given.Text($"point,equipment,quantity,unit\n{point},x,{quantity},"), building: null);
        var (table, column) = (map.Entries[0].Table, map.Entries[0].Column);
        return TrendImport.Read(files, map, Options(zone)).Tables[table].ToDictionary(row => row.Time, row => row[column].Value);
    }
}
