using System.Text.Json;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Savings;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using NodaTime;
using static HvacCloud.Service.Tests.Api.TestApi;

namespace HvacCloud.Service.Tests.Api;

public sealed class SavingsRoutesTests
{
    private const string Meters = "/api/buildings/a/measurements/meters";

    [Fact]
    public async Task Savings_FromStoredRows_AreThoseOfTheFolderAndReachTheFleetsList()
    {
        await using var api = await StartAsync();
        var school = new MeteredSchool(seed: 0, days: 21, troubled: false, first: new(2025, 5, 5));
        var meters = school.Meters(day => day.Day / 2 % 2 == 0, hvacSaved: 1);
        await api.OkAsync("PUT /api/buildings/school", BuildingJson.Write(MeteredSchool.Config));
        var building = await api.Get<BuildingStore>().FindAsync("school", Cancel);
        await api.Get<RowStore>().MergeAsync(building, SiteTable.Schema, school.Site, Cancel);
        await api.Get<RowStore>().MergeAsync(building, MeterTable.Schema, meters, Cancel);
        var expected = SavingsAnalysis.Of(building.Config, meters, school.Site, default);

        await api.Get<FleetSavings>().RenewAsync(Cancel);

        var listed = Assert.Single(await api.ListAsync("/api/buildings")).GetProperty("savings");
        Assert.Equal(("saving", expected.Cost.Saved), (listed.Text("verdict"), listed.GetProperty("cost").Number("saved")));
        var whole = await api.OkAsync("GET /api/buildings/school/savings");
        Assert.True(JsonElement.DeepEquals(JsonSerializer.SerializeToElement(expected, ProductJson.Compact), whole));
        var part = await api.OkAsync("GET /api/buildings/school/savings?from=2025-05-12&to=2025-05-17");
        Assert.Equal((4, expected.Fit.Days), (part.Number("judgedDays"), part.GetProperty("fit").Number("days")));
    }

    [Fact]
    public async Task Live_IsSetOnlyWhereAGatewayWasGivenSetpointsToFollow()
    {
        await using var api = await StartAsync();
        await api.ReadyAsync("a");
        var start = Noon - Duration.FromMinutes(30);
        async Task PollAsync(int slot, string mode, string query = "")
        {
            api.Now = Noon + Duration.FromMinutes(30 * slot + 20);
            await api.OkAsync("PUT /api/buildings/a/mode", new { mode });
            await api.OkAsync($"GET /api/buildings/a/setpoints{query}");
        }

        await api.PlanAsync("a", Noon);
        await api.OkAsync($"POST {Meters}", Enumerable.Range(0, 10)
            .Select(quarter => new { time = (start + Duration.FromMinutes(15 * quarter)).Iso(), buildingKw = 50, live = 1 }));
        await PollAsync(0, "shadow");
        await PollAsync(1, "live");
        await PollAsync(2, "live", "?peek=true");
        await PollAsync(3, "live");

        // Before the first poll; in shadow; followed; not polled; with no recent plan.
        Assert.Equal([1, 1, 0, 0, 1, 1, 0, 0, 0, 0], (await api.ListAsync(Meters)).Select(row => row.Number("live")));
    }

    [Fact]
    public async Task Trial_OverFiveDays_FollowsPlansAndMarksTheMetersOnlyOnOurs()
    {
        await using var api = await StartAsync();
        await api.PutAsync("a");
        await api.OkAsync("PUT /api/buildings/a/mode", new { mode = "trial" });
        await api.ForecastAsync("a", Noon, 5 * 24);
        List<bool> ours = [];
        foreach (var noon in Enumerable.Range(0, 5).Select(day => Noon + Duration.FromDays(day)))
        {
            api.Now = noon;
            await api.MeasureAsync("a", noon);
            await api.PlanAsync("a", noon);
            ours.Add(!(await api.OkAsync("GET /api/buildings/a/setpoints")).GetProperty("release").GetBoolean());
            await api.OkAsync($"POST {Meters}", $"time,building_kw\n{noon.Iso()},50");
            Assert.Equal(TrialDraw.IsOurs("a", noon.InUtc().Date), ours[^1]);
        }

        Assert.Equal(2, ours.Distinct().Count());
        Assert.Equal(ours, (await api.ListAsync(Meters)).Select(row => row.Number("live") == 1));
    }

    [Fact]
    public async Task Peak_IsTheHighestQuarterHourSinceTheBillingDay()
    {
        await using var api = await StartAsync();
        var building = Offices.Json("a");
        building["tariff"] = JsonSerializer.SerializeToNode(
            new { currency = "EUR", pricePerKwh = 0.2, billingDay = 20, demandCharges = new[] { new { pricePerKw = 10 } } });
        await api.OkAsync("PUT /api/buildings/a", building);
        Assert.Null((await api.OkAsync("GET /api/buildings/a/peak")).Number("peakKw"));
        await api.OkAsync(
            $"POST {Meters}",
            "time,building_kw\n2026-02-19 23:55,99\n2026-02-20 00:00,30\n2026-02-20 00:05,60\n2026-02-20 00:10,30");

        var peak = await api.OkAsync("GET /api/buildings/a/peak");

        Assert.Equal("2026-02-20", peak.Text("from"));
        Assert.Equal(40, peak.Number("peakKw").Value, 1e-9);
        Assert.Equal(400, peak.Number("demandCost").Value, 1e-9);
    }
}
