using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

public sealed class PlanRoutesTests
{
    private const string Plans = "/api/buildings/a/plans";

    [Fact]
    public async Task Post_ThenPolled_IsPendingUntilThePlanIsStored()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");
        (await api.SendAsync($"GET {Plans}/2026-03-02T12:00:00Z")).AssertProblem(404);

        var asked = await api.SendAsync($"POST {Plans}");

        var location = asked.Response.Headers.Location;
        Assert.Equal((202, ("a", TestApi.Noon)), (asked.Status, api.Requested.Single()));
        Assert.Equal(202, (await api.SendAsync($"GET {location}")).Status);
        await api.PlanAsync("a", TestApi.Noon);
        var done = await api.SendAsync($"GET {location}");
        Assert.Equal((200, 4), (done.Status, done.Json.List("steps").Count));
        Assert.Equal(done.Text, (await api.SendAsync($"GET {Plans}/latest")).Text);
        Assert.Equal(304, (await api.SendAsync($"GET {location}", headers: ("If-None-Match", done.ETag))).Status);

        var again = await api.SendAsync($"POST {Plans}", new { at = "2026-03-02T13:29:59" });
        Assert.Equal((202, location, asked.Text), (again.Status, again.Response.Headers.Location, again.Text));
    }

    [Fact]
    public async Task Post_WhileTheTimerWouldSkipTheBuilding_IsAConflict()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        (await api.SendAsync($"POST {Plans}")).AssertProblem(409, "forecast");

        await api.ForecastAsync("a", TestApi.Noon, 4);
        (await api.SendAsync($"POST {Plans}")).AssertProblem(409, "measurement");

        await api.MeasureAsync("a", TestApi.Noon);
        await api.OkAsync("PUT /api/buildings/a/mode", new { mode = "off" });
        (await api.SendAsync($"POST {Plans}")).AssertProblem(409, "off");
        Assert.Empty(api.Requested);
    }

    [Fact]
    public async Task List_OverTheEndOfAMonth_KeepsItsBoundsAndPages()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");
        var slots = Enumerable.Range(0, 5).Select(i => Instant.FromUtc(2026, 2, 28, 23, 0) + ServiceSlots.Step * i).ToList();
        foreach (var slot in slots)
            await api.PlanAsync("a", slot);
        async Task<IEnumerable<string>> SlotsAsync(string query) =>
            (await api.ListAsync(Plans + query)).Select(plan => plan.Text("slot"));

        Assert.Equal(slots.Select(Offices.Iso), await SlotsAsync("?limit=2"));
        Assert.Equal(
            slots[1..4].Select(Offices.Iso), await SlotsAsync("?limit=1&from=2026-02-28T23:00:01Z&to=2026-03-01T00:30Z"));
        Assert.Equal(slots[3..].Select(Offices.Iso), await SlotsAsync("?from=2026-03-01T01:30"));
        Assert.Equal(slots[..1].Select(Offices.Iso), await SlotsAsync("?to=2026-02-28T23:29Z"));
        Assert.All(await api.ListAsync(Plans), plan => Assert.Equal("failed", plan.Text("status")));
    }
}
