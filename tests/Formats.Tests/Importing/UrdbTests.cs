using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Importing;
using HvacCloud.Formats.Importing.Prices;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using NodaTime;

namespace HvacCloud.Formats.Tests.Importing;

public sealed class UrdbTests
{
    private readonly List<string> warnings = [];

    [Fact]
    public void Read_RandomSchedules_PriceEveryHourAsTheirTablesDo()
    {
        var random = new Random(1);
        int[][] Table() => [.. Enumerable.Range(0, 12).Select(_ => random.Next(4)).Select(
            shape => Enumerable.Range(0, 24).Select(hour => (hour / (5 + shape) + shape) % 3).ToArray())];
        static object[][] Rates(params double[] rates) => [.. rates.Select(rate => new object[] { new { rate, adj = 0.5 } })];
        for (var round = 0; round < 5; round++)
        {
            var given = new
            {
                energyRateStructure = Rates(1, 2, 4),
                energyWeekdaySchedule = Table(),
                energyWeekendSchedule = Table(),
                fuelAdjustmentsMonthly = Enumerable.Range(0, 12).Select(_ => random.Next(-1, 2) / 8.0).ToArray(),
                demandRateStructure = Rates(-0.5, 8, 16),
                demandWeekdaySchedule = Table(),
                demandWeekendSchedule = Table(),
                flatDemandStructure = Rates(32, 64),
                flatDemandMonths = Enumerable.Range(0, 12).Select(_ => random.Next(2)).ToArray(),
            };

            var imported = Read(JsonSerializer.Serialize(given));

            var tariff = BuildingJson.Read(Given.Text(BuildingJson.Write(Building with { Tariff = imported.Tariff }))).Tariff;
            Assert.All(imported.Tables.Site, row =>
            {
                var time = row.Time.InZone(Berlin).LocalDateTime;
                var (month, isWeekend) = (time.Month - 1, time.DayOfWeek >= IsoDayOfWeek.Saturday);
                var energy = (isWeekend ? given.energyWeekendSchedule : given.energyWeekdaySchedule)[month][time.Hour];
                var demand = (isWeekend ? given.demandWeekendSchedule : given.demandWeekdaySchedule)[month][time.Hour];
                var price = (1 << energy) + 0.5 + given.fuelAdjustmentsMonthly[month];
                Assert.Equal((price, price), (row[SiteTable.PricePerKwh].Value, tariff.PriceAt(time)));
                Assert.Equal(
                    (demand == 0 ? 0 : 8 * demand + 0.5) + 32.5 + 32 * given.flatDemandMonths[month],
                    tariff.DemandCharges.Where(charge => tariff.Charges(charge, time)).Sum(charge => charge.PricePerKw));
            });
        }
    }

    [Fact]
    public void Read_NestedOrHeldAsAString_IsTheSameTariff()
    {
        var quoted = JsonSerializer.Serialize(Exports.Urdb);
        var members = JsonNode.Parse(Exports.Urdb);
        members["energyweekdayschedule"] = members["energyweekdayschedule"].ToJsonString();
        string[] files =
            [$$"""{ "a": [{ "b": { "c": {{Exports.Urdb}} } }] }""", $$"""{ "r": {{quoted}} }""", quoted, members.ToJsonString()];

        Assert.All(files, file => Assert.Equal(0.3, Read(file).Tables.Site.At("2026-07-01T10:00", SiteTable.PricePerKwh)));
    }

    [Fact]
    public void Read_PartsWithNoPlaceInTheBuilding_AreEachNamed()
    {
        var tariff = Read("""
            { "energyRateStrux": [{ "energyRateTiers": [{ "rate": "0.1" }] }], "fixedChargeFirstMeter": 25, "minCharge": 0,
              "flatDemandStrux": [{ "flatDemandTiers": [{ "rate": 0, "max": 10 }, { "rate": 7 }] }], "flatDemandUnits": "kVA",
              "lookbackPercent": 0.8, "coincidentRateStrux": [[{ "rate": 3 }]], "demandWindow": 30 }
            """).Tariff;

        Assert.Equal((7, 0), (Assert.Single(tariff.DemandCharges).PricePerKw, tariff.DemandCharges[0].Periods.Count));
        AssertHas(warnings[0], "fixedChargeFirstMeter 25", "ratchet", "coincident", "kVA", "tiers", "'30' minutes");
        Assert.DoesNotContain("minimum", warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Apply_Tariff_ChangesOnlyTheElectricityRatesInBuildingJson(bool hasTariff)
    {
        using var folder = new TempFolder();
        var own = hasTariff ? Building : Building with { Tariff = null };
        File.WriteAllText(folder["building.json"], "// Büro\n" + BuildingJson.Write(own).TrimEnd()[..^2] + ", // ours\n}");

        var imported = Read(Exports.Urdb, own);
        FolderMerge.Apply(folder.Path, own, imported.Tables, warnings.Add, imported.Tariff);

        var merged = BuildingFolder.ReadConfig(folder.Path);
        AssertHas(File.ReadAllText(folder["building.json"]), "// Büro", "// ours");
        Assert.Equal(BuildingJson.Write(own), BuildingJson.Write(merged with { Tariff = own.Tariff }));
        Assert.Equal((10, own.Tariff?.GasPricePerKwh), (merged.Tariff.DemandCharges[0].PricePerKw, merged.Tariff.GasPricePerKwh));
        Assert.Equal(hasTariff ? 0.12 : 0.3, imported.Tables.Site.At("2026-07-03T10:00", SiteTable.PricePerKwh));
    }

    [Fact]
    public void Read_APublishedTariff_HasItsDemandCharges()
    {
        var file = InputText.FromFile(Repository.Reference("data", "prices", "urdb_sce_gs2_tou_b.json"));

        var tariff = PriceImport.Read(file, new(warnings.Add) { NamedZone = Berlin, Year = 2026 }).Tariff;

        double[] At(LocalDateTime time) =>
            [.. tariff.DemandCharges.Where(charge => tariff.Charges(charge, time)).Select(charge => charge.PricePerKw)];
        Assert.Equal([13.2, 18.11], At(new(2026, 7, 15, 17, 45)));
        Assert.Equal([13.2], At(new(2026, 7, 18, 14, 0)));
        AssertHas(warnings[0], "fixedmonthlycharge 259.2", "discounts");
    }

    private Imported Read(string file, BuildingConfig building = null) =>
        PriceImport.Read(Given.Text(file), new(warnings.Add) { NamedZone = Berlin, Year = 2026, Building = building });
}
