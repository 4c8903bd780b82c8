using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Starter;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Formats.Tests.Importing;

public sealed class FolderMergeTests : IDisposable
{
    private static readonly Row Reading = new(Utc("2026-03-02T00:00"), "a", [21, null, null, null]);

    private readonly TempFolder folder = new();
    private readonly List<string> warnings = [];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Apply_Prices_KeepsEveryOtherValueAndTheUsersOwnColumns()
    {
        File.WriteAllText(folder["site.csv"], """
            Roof sensor
            Time;Note;outdoor_temp_f;price_per_kwh
            02.03.2026 01:00;snow, then "rain";50;0,1
            02.03.2026 01:30;;59;0,2
            """);

        Apply(new([Price("2026-03-02T00:00", 0.3), Price("2026-03-02T01:00", 0.4)], [], [], []));

        Assert.Equal(
            """"
            time,outdoor_temp_c,price_per_kwh,Note
            # Roof sensor
            2026-03-02T01:00:00+01:00,10,0.3,"snow, then ""rain"""
            2026-03-02T01:30:00+01:00,15,0.2,
            2026-03-02T02:00:00+01:00,,0.4,

            """",
            File.ReadAllText(folder["site.csv"]));
        AssertHas(string.Concat(warnings), "around 1 of the older", "replace 1 of those");
    }

    [Fact]
    public void Apply_OneTableCannotBeRead_ChangesNoFile()
    {
        File.WriteAllText(folder["measurements.csv"], "time,zone\nsoon,a");

        AssertRefused(() => Apply(new([Price("2026-03-02T00:00", 0.3)], [], [Reading], [])), "measurements.csv, line 2");

        Assert.Equal([folder["measurements.csv"]], Directory.GetFiles(folder.Path));
        Assert.Equal("time,zone\nsoon,a", File.ReadAllText(folder["measurements.csv"]));
    }

    [Fact]
    public void Apply_RealReadings_RemoveTheExampleAndNothingElse()
    {
        StarterFolder.Write(folder.Path, Building);
        Apply(new([Price("2025-07-07T05:00", 0.3)], [], [], []));
        Assert.Equal(36, BuildingFolder.Read(folder.Path).Tables.Site.Count);

        Apply(new([], [], [Reading], []));

        var tables = BuildingFolder.Read(folder.Path).Tables;
        Assert.Equal(["2025-07-07T05:00  ,,,0.3"], tables.Site.Shown());
        Assert.Equal(["2026-03-02T00:00 a 21"], tables.Measurements.Shown());
    }

    [Fact]
    public void Apply_AfterTheZonesAndTheTimeZoneWereEdited_StillRemovesTheExample()
    {
        StarterFolder.Write(folder.Path, WithZones("old") with { TimeZone = DateTimeZoneProviders.Tzdb["Asia/Tokyo"] });
        File.WriteAllText(folder["building.json"], FullJson);

        Apply(new([], [], [Reading], []));

        var tables = BuildingFolder.Read(folder.Path).Tables;
        Assert.Equal((0, 1), (tables.Site.Count, tables.Measurements.Count));
    }

    [Fact]
    public void Apply_WeatherAndNoReadings_MovesTheExampleToItsStartUntilReadingsCome()
    {
        StarterFolder.Write(folder.Path, Building);

        Apply(new([SiteTable.Schema.RowOf(Utc("2027-01-01T05:53"), "", SiteTable.OutdoorTempC, -3)], [], [], []));

        var tables = BuildingFolder.Read(folder.Path).Tables;
        Assert.Equal(["2027-01-01T05:53  -3"], tables.Site.Shown());
        Assert.Equal([Utc("2027-01-01T06:00"), Utc("2027-01-01T06:00")], tables.Measurements.Select(row => row.Time));
        Apply(new([], [], [Reading], []));
        Assert.Equal(["2026-03-02T00:00 a 21"], BuildingFolder.Read(folder.Path).Tables.Measurements.Shown());
    }

    [Fact]
    public void Read_WeatherOrReadingsPutInByHand_DisplaceTheExample()
    {
        StarterFolder.Write(folder.Path, Building);

        File.AppendAllText(folder["site.csv"], "2027-01-01T06:00Z,-3\n");
        var tables = BuildingFolder.Read(folder.Path).Tables;
        Assert.Equal([Utc("2027-01-01T06:00")], tables.Site.Concat(tables.Measurements).Select(row => row.Time).Distinct());

        File.AppendAllText(folder["measurements.csv"], "2027-01-02T00:00Z,a,21\n");
        Assert.Equal(["2027-01-02T00:00 a 21"], BuildingFolder.Read(folder.Path).Tables.Measurements.Shown());
    }

    private static Row Price(string utc, double price) => SiteTable.Schema.RowOf(Utc(utc), "", SiteTable.PricePerKwh, price);

    private IReadOnlyList<string> Apply(BuildingTables tables) => FolderMerge.Apply(folder.Path, Building, tables, warnings.Add);
}
