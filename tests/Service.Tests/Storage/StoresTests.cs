using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using NodaTime;
using static HvacCloud.Service.Tests.Api.TestApi;

namespace HvacCloud.Service.Tests.Storage;

public sealed class StoresTests
{
    [Fact]
    public async Task CreatePlan_TwelveAtOnce_AllGetTheOneWinner()
    {
        await using var api = await StartAsync();
        await api.PutAsync("a");
        var building = (await api.Get<BuildingStore>().FindAsync("a", Cancel)).Ref;

        var plans = await Task.WhenAll(Enumerable.Range(0, 12).Select(i =>
            api.Get<PlanStore>().CreateAsync(building, SlotPlanner.FailedPlan("a", Noon, $"writer {i}", api.Now, []), Cancel)));

        var winner = Assert.Single(plans.Select(plan => plan.Controller).Distinct());
        Assert.Equal(winner, Assert.Single(await api.ListAsync("/api/buildings/a/plans")).Text("controller"));
        Assert.Equal(winner, (await api.Get<ActivityStore>().ReadAsync(building, Cancel)).LastPlan.Controller);
    }

    [Fact]
    public async Task FindCarryover_AfterMissedSlots_IsTheLatestEarlierOne()
    {
        await using var api = await StartAsync();
        await api.ReadyAsync("a");
        var building = (await api.Get<BuildingStore>().FindAsync("a", Cancel)).Ref;
        foreach (var hours in new[] { 0, 1, 20 })
            await api.PlanAsync("a", Noon + Duration.FromHours(hours));
        async Task<Instant?> BeforeAsync(double hours) =>
            (await api.Get<CarryoverStore>().FindBeforeAsync(building, Noon + Duration.FromHours(hours), Cancel))?.Slot;

        Assert.Null(await BeforeAsync(0));
        Assert.Equal(Noon, await BeforeAsync(0.5));
        Assert.Equal(Noon + Duration.FromHours(1), await BeforeAsync(20));
    }

    [Fact]
    public async Task ReadWindow_FeedsThatPause_GiveTheirNearestDaysAndNoMore()
    {
        await using var api = await StartAsync();
        await api.PutAsync("a");
        await api.OkAsync(
            "POST /api/buildings/a/forecasts/site",
            "time,outdoor_temp_c,price_per_kwh\n2026-01-01T00:00Z,,1\n2026-02-01T00:00Z,,2\n2026-02-15T00:00Z,3,\n"
            + "2026-03-02T12:00Z,4,\n2026-04-01T00:00Z,5,\n2026-04-02T00:00Z,6,\n");
        await api.MeasureAsync("a", Noon - Duration.FromDays(9));
        await api.MeasureAsync("a", Noon + Duration.FromMinutes(5));
        await api.MeasureAsync("a", Noon + Duration.FromMinutes(6));
        var building = await api.Get<BuildingStore>().FindAsync("a", Cancel);

        var tables =
            await api.Get<WindowReader>().ReadAsync(building, RowWindow.For(building.Config, learned: null, Noon, null), Cancel);

        Assert.Equal(
            [2, 3, 4, 5], tables.Site.Select(row => row[SiteTable.PricePerKwh] ?? row[SiteTable.OutdoorTempC]).Order());
        Assert.Equal([Noon + Duration.FromMinutes(5)], tables.Measurements.Select(row => row.Time).Distinct());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task ReadWindow_FeedsThatPauseZoneByZone_GiveTheForecastsOfAllTheRows(int seed)
    {
        await using var api = await StartAsync();
        await api.PutAsync("a");
        var building = await api.Get<BuildingStore>().FindAsync("a", Cancel);
        var random = new Random(seed);
        Row Scattered(string key, int column)
        {
            var values = new double?[(key == "" ? SiteTable.Schema : ZoneTable.Schema).Columns.Count];
            values[column] = random.Next(1, 30);
            return new(Noon + Duration.FromMinutes(random.Next(-20 * 1440, 10 * 1440)), key, values);
        }

        Row[] Feed(string key, int column) => [.. Enumerable.Range(0, 12).Select(_ => Scattered(key, column))];
        var all = new BuildingTables(
            [.. Feed("", 0), .. Feed("", 3)],
            [.. building.Config.Model.Zones.SelectMany(zone => Feed(zone.Id, 0).Concat(Feed(zone.Id, 1)))],
            [],
            []);
        await api.Get<RowStore>().MergeAsync(building, SiteTable.Schema, all.Site, Cancel);
        await api.Get<RowStore>().MergeAsync(building, ZoneTable.Schema, all.Zones, Cancel);
        IEnumerable<object> Forecast(BuildingTables tables, Instant slot) =>
            new Forecaster(BuildingData.Index(building.Config, tables)).Horizon(slot)
                .SelectMany(step => step.Zones.Cast<object>().Append(step.Site));

        foreach (var slot in Enumerable.Range(0, 8).Select(i => Noon + Duration.FromHours(37 * i)))
        {
            var read = await api.Get<WindowReader>()
                .ReadAsync(building, RowWindow.For(building.Config, learned: null, slot, null), Cancel);
            Assert.Equal(Forecast(all, slot), Forecast(read, slot));
        }
    }

    [Fact]
    public async Task Purge_PastTheRetention_CountsFromWhenStored()
    {
        await using var api = await StartAsync();
        var stored = SystemClock.Instance.GetCurrentInstant();
        await api.PutAsync("a");
        await api.MeasureAsync("a", Instant.FromUtc(2001, 1, 1, 0, 0));
        await api.ForecastAsync("a", stored - Duration.FromDays(400), 150);
        await api.ForecastAsync("a", stored + Duration.FromDays(200), 1);
        await api.PlanAsync("a", Instant.FromUtc(2001, 1, 1, 0, 0));
        await api.OkAsync("POST /api/buildings/a/measurements/meters", "time,building_kw\n2001-01-01T00:00Z,50");
        await api.OkAsync("PUT /api/buildings/a/events/e", new { from = "2001-01-01T00:00Z", to = "2001-01-01T03:00Z" });
        var key = await api.NewKeyAsync("a", "viewer");
        async Task<(int, int, int)> CountAfterAsync(int days)
        {
            api.Now = stored + Duration.FromDays(days);
            await api.Get<Purger>().PurgeAsync(Cancel);
            return (await CountAsync("measurements"), await CountAsync("forecasts/site"), await CountAsync("plans"));
        }

        async Task<int> CountAsync(string list) => (await api.ListAsync($"/api/buildings/a/{list}", key)).Count;

        Assert.Equal((3, 151, 1), await CountAfterAsync(89));
        Assert.Equal(1, await CountAsync("events"));
        Assert.Equal((0, 151, 0), await CountAfterAsync(91));
        Assert.Equal(0, await CountAsync("events"));
        Assert.Equal(((0, 151, 0), 1), (await CountAfterAsync(3 * 366), await CountAsync("measurements/meters")));
        Assert.Equal(((0, 1, 0), 0), (await CountAfterAsync(1_101), await CountAsync("measurements/meters")));
    }

    [Fact]
    public async Task Purge_AfterAWriteThatOutlivedItsBuilding_RemovesOnlyWhatItLeft()
    {
        await using var api = await StartAsync();
        var account = api.Get<StorageAccount>();
        await account.Tables.CreateTableAsync("hvacbuildingsofanother", Cancel);
        await api.PutAsync("a");
        var old = await api.Get<BuildingStore>().FindAsync("a", Cancel);
        await api.OkAsync("DELETE /api/buildings/a");
        await api.ReadyAsync("a");
        var clean = await AccountImage.TakeAsync(account);

        await api.Get<RowStore>().MergeAsync(old, MeasurementTable.Schema, [new(Noon, "north", [99, null, null, null])], Cancel);

        Assert.All(await api.ListAsync("/api/buildings/a/measurements"), row => Assert.Equal(24, row.Number("tempC")));
        Assert.Equal(1, (await api.Get<Purger>().PurgeAsync(Cancel)).Tables);
        Assert.Equal(clean, await AccountImage.TakeAsync(account));
    }

    [Fact]
    public async Task Find_StoredByALaterRelease_IsRefusedNotMisread()
    {
        await using var api = await StartAsync();
        await api.PutAsync("a");
        var blob = api.Get<StorageAccount>().Blobs.GetBlobContainerClient(StorageNames.Buildings).GetBlobClient("a.json");
        await blob.SetMetadataAsync(new Dictionary<string, string> { ["format"] = "2" }, cancellationToken: Cancel);

        var refusal = await Assert.ThrowsAsync<InvalidDataException>(() => api.Get<BuildingStore>().FindAsync("a", Cancel));

        Assert.Contains("format 2", refusal.Message);
        (await api.SendAsync("PUT /api/buildings/a", Offices.Json("a"))).AssertProblem(500);
    }
}
