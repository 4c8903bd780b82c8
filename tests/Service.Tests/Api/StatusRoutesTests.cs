using System.Text.Json;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

public sealed class StatusRoutesTests
{
    [Fact]
    public async Task Status_ThroughAnOutageAndBack_ShowsEachFaultAndClears()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        await api.ForecastAsync("a", TestApi.Noon, 3);
        await api.MeasureAsync("a", TestApi.Noon);
        await api.PlanAsync("a", TestApi.Noon);
        Assert.Equal("ok", await HealthAsync(api));
        Assert.Equal("2026-03-02T15:00:00+00:00", (await api.OkAsync("GET /api/buildings/a/status")).Text("forecastUntil"));

        var slot = TestApi.Noon + Duration.FromHours(2);
        api.Now = slot + Duration.FromMinutes(1);
        await api.PlanAsync("a", slot);
        Assert.StartsWith("down gateway-silent", await HealthAsync(api));

        slot += ServiceSlots.Step;
        api.Now += ServiceSlots.Step;
        await api.MeasureAsync("a", slot);
        await api.PlanAsync("a", slot);
        Assert.Equal("degraded forecast-running-out", await HealthAsync(api));

        await api.ForecastAsync("a", slot, 24);
        Assert.Equal("ok", await HealthAsync(api));
    }

    [Fact]
    public async Task Status_MoreSensorFaultsThanTheListHolds_NamesEveryZoneAndClears()
    {
        await using var api = await TestApi.StartAsync();
        string[] faulty = [.. Enumerable.Range(0, 30).Select(i => new string('長', 185 + i))];
        string[] zones = [.. faulty, .. Enumerable.Range(0, 40).Select(i => $"z{i}")];
        await api.ReadyAsync("a", zones);
        await api.OkAsync(
            "POST /api/buildings/a/measurements", faulty.Select(zone => new { time = TestApi.Noon.Iso(), zone, tempC = -250 }));

        await api.PlanAsync("a", TestApi.Noon);

        Assert.Equal(
            faulty, (await api.OkAsync("GET /api/buildings/a/status")).List("faults").Select(fault => fault.Text("zone")));
        Assert.Equal("degraded", (await api.ListAsync("/api/buildings")).Single().GetProperty("status").Text("health"));

        api.Now += ServiceSlots.Step;
        await api.MeasureAsync("a", TestApi.Noon + ServiceSlots.Step, zones);
        await api.PlanAsync("a", TestApi.Noon + ServiceSlots.Step);
        Assert.Equal("ok", await HealthAsync(api));
    }

    [Fact]
    public async Task Status_AfterStrayDatesAndBackfill_FollowsTheGateway()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");

        foreach (var days in new[] { 3650, 0, -5 })
            await api.MeasureAsync("a", TestApi.Noon + Duration.FromDays(days));

        Assert.Equal(TestApi.Noon.Iso(), (await api.OkAsync("GET /api/buildings/a/status")).Text("lastMeasurement"));
    }

    [Fact]
    public async Task LastPoll_SetpointsOnlyLookedAt_StaysUnset()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        const string Setpoints = "GET /api/buildings/a/setpoints";

        await api.OkAsync(Setpoints, key: await api.NewKeyAsync("a", "viewer"));
        await api.OkAsync($"{Setpoints}?peek=true");
        Assert.Null((await api.OkAsync("GET /api/buildings/a/status")).GetProperty("lastPoll").GetString());

        await api.OkAsync(Setpoints, key: await api.NewKeyAsync("a", "gateway"));
        Assert.Equal(api.Now.Iso(), (await api.OkAsync("GET /api/buildings/a/status")).Text("lastPoll"));
    }

    [Fact]
    public async Task Status_GatewaysReportFaults_ShowsEachUntilItIsWithdrawnOrGrowsOld()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a", ["north"]);
        var (since, message) = (TestApi.Noon.Iso(), "It <is> gone.");
        Task<Answer> ReportAsync(string gateway, params object[] faults) =>
            api.SendAsync($"PUT /api/buildings/a/gateways/{gateway}/faults", new { faults });

        await ReportAsync("one", new { code = "write-failed", zone = "north", since, message });
        await ReportAsync("two", new { code = "device-silent", zone = "lost", since });
        (await ReportAsync("two", new { code = "<b>", since })).AssertProblem(400, "'code' must be");
        Assert.Equal("degraded write-failed device-silent", await HealthAsync(api));
        Assert.Equal(
            [("north", since, message), (null, since, "A device does not answer the gateway.")],
            (await api.OkAsync("GET /api/buildings/a/status")).List("faults")
                .Select(fault => (fault.Text("zone"), fault.Text("since"), fault.Text("message"))));

        await ReportAsync("one");
        Assert.Equal("degraded device-silent", await HealthAsync(api));

        api.Now += Duration.FromMinutes(16);
        Assert.Equal("ok", await HealthAsync(api));

        // A flood of long reports takes a bounded room, and the newest is kept.
        var flood = Enumerable.Repeat<object>(new { code = "old", since, message = new string('長', 400) }, 20).ToArray();
        for (var gateway = 0; gateway < 8; gateway++)
            Assert.Equal(204, (await ReportAsync($"{gateway}", flood)).Status);
        await ReportAsync("last", new { code = "new", since });
        Assert.Equal("degraded old old old old old old new", await HealthAsync(api));
    }

    /// <summary>The health and the faults' codes, on which the building's own status and the list must agree.</summary>
    private static async Task<string> HealthAsync(TestApi api)
    {
        var status = await api.OkAsync("GET /api/buildings/a/status");
        Assert.True(JsonElement.DeepEquals(status, (await api.ListAsync("/api/buildings")).Single().GetProperty("status")));
        return string.Join(' ', [status.Text("health"), .. status.List("faults").Select(fault => fault.Text("code"))]);
    }
}
