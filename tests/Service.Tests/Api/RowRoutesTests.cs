using System.Text.Json.Nodes;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

public sealed class RowRoutesTests
{
    private const string Site = "/api/buildings/a/forecasts/site";
    private const string Measurements = "/api/buildings/a/measurements";

    [Fact]
    public async Task Post_TwoFeeds_ShareATableByColumn()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");

        await api.OkAsync($"POST {Site}", "time,outdoor_temp_f,outdoor_rh_pct\n2026-03-02T13:00,50,40\n");
        await api.OkAsync($"POST {Site}", new[] { new { time = "2026-03-02T12:00:00Z", pricePerKwh = 0 } });
        var last = await api.OkAsync($"POST {Site}", "time,outdoor_temp_c,outdoor_rh_pct,note\n2026-03-02T07:00-05:00,,55,x\n");

        var row = Assert.Single(await api.ListAsync(Site));
        Assert.Equal("2026-03-02T12:00:00+00:00", row.Text("time"));
        Assert.Equal((10, 55, 0), (row.Number("outdoorTempC"), row.Number("outdoorRhPct"), row.Number("pricePerKwh")));
        Assert.Contains("note", Assert.Single(last.List("warnings")).GetString());
    }

    [Fact]
    public async Task Post_ManyWritersToOneInstant_LosesNoCell()
    {
        await using var api = await TestApi.StartAsync();
        string[] zones = [.. Enumerable.Range(0, 12).Select(i => $"z{i}")];
        await api.PutAsync("a", zones);

        await Task.WhenAll(
            from zone in zones
            from column in new[] { "temp_c", "co2_ppm" }
            select api.OkAsync($"POST {Measurements}", $"time,zone,{column}\n2026-03-02T12:00Z,{zone},{zone[1..]}\n"));

        Assert.Equal(
            zones.Select((zone, i) => (zone, (double?)i, (double?)i)),
            (await api.ListAsync(Measurements)).Select(row => (row.Text("zone"), row.Number("tempC"), row.Number("co2Ppm"))));
    }

    [Fact]
    public async Task Get_AnyZoneNameOverMidnight_ComesBackOnceAtAnyPageSize()
    {
        await using var api = await TestApi.StartAsync();
        string[] zones = [.. Offices.AwkwardNames, .. Enumerable.Range(0, 25).Select(i => $"z{i}")];
        await api.PutAsync("a", zones);
        var midnight = Instant.FromUtc(2026, 3, 3, 0, 0);
        Instant[] times = [midnight - Duration.FromMilliseconds(1), midnight, midnight + Duration.FromDays(2)];
        foreach (var time in times.Reverse())
            await api.MeasureAsync("a", time, zones);

        foreach (var limit in new[] { 7, 32, 38, 1_000 })
        {
            var rows = await api.ListAsync($"{Measurements}?limit={limit}");
            Assert.Equal(
                from time in times from zone in zones select (time.Iso(), zone),
                rows.Select(row => (row.Text("time"), row.Text("zone"))));
        }

        // The '+' of these offsets is not escaped, as when a person types the address.
        var bounded = await api.ListAsync($"{Measurements}?limit=20&from={midnight.Iso()}&to=2026-03-03T01:00:00+01:00");
        Assert.Equal(zones, bounded.Select(row => row.Text("zone")));
    }

    [Fact]
    public async Task Get_OneZone_LeavesOutTheOthers()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a", Offices.AwkwardNames);
        await api.MeasureAsync("a", TestApi.Noon + Duration.FromHours(1), Offices.AwkwardNames);

        var rows = await api.ListAsync($"{Measurements}?limit=1&zone={Uri.EscapeDataString("1+1=2&3")}");

        Assert.Equal(["1+1=2&3", "1+1=2&3"], rows.Select(row => row.Text("zone")));
        (await api.SendAsync($"GET {Measurements}?zone=none")).AssertProblem(404, "none");
    }

    [Fact]
    public async Task Conditions_RowsBesideATariff_AreWhatAPlanWouldAssume()
    {
        await using var api = await TestApi.StartAsync();
        var building = Offices.Json("a");
        building["tariff"] = JsonNode.Parse("""{ "currency": "EUR", "pricePerKwh": 0.3 }""");
        await api.OkAsync("PUT /api/buildings/a", building);
        await api.OkAsync($"POST {Site}", "time,outdoor_temp_c,price_per_kwh\n2026-02-01T00:00Z,5,\n2026-03-02T12:30Z,,0.1\n");
        await api.OkAsync("POST /api/buildings/a/forecasts/zones", "time,zone,max_temp_c\n2026-03-02T12:30Z,south,23\n");

        var steps = await api.ListAsync("/api/buildings/a/conditions?zone=south&limit=3");

        Assert.Equal([0.3, 0.1, 0.3, 0.3], steps.Select(step => step.Number("pricePerKwh")));
        Assert.All(steps, step => Assert.Equal(5, step.Number("outdoorTempC")));
        Assert.Equal(23, steps[0].Number("maxTempC"));
    }

    [Fact]
    public async Task Get_AsCsv_CanBePostedBack()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a", Offices.AwkwardNames);
        await api.PutAsync("b", Offices.AwkwardNames);

        var csv = await api.SendAsync($"GET {Measurements}", headers: ("Accept", "text/csv"));
        await api.OkAsync("POST /api/buildings/b/measurements", csv.Text);

        Assert.Equal(
            (await api.SendAsync($"GET {Measurements}")).Text, (await api.SendAsync("GET /api/buildings/b/measurements")).Text);
    }

    [Fact]
    public async Task Put_ZonesReorderedRemovedAndPutBack_KeepTheirOwnRows()
    {
        await using var api = await TestApi.StartAsync();
        async Task<string> RowsAsync() =>
            string.Join(' ', (await api.ListAsync(Measurements)).Select(row => $"{row.Text("zone")}={row.Number("tempC")}"));
        await api.PutAsync("a", "x", "y");
        await api.OkAsync($"POST {Measurements}", "time,zone,temp_c\n2026-03-02T12:00Z,x,21\n2026-03-02T12:00Z,y,22\n");

        await api.PutAsync("a", "new", "y");
        Assert.Equal("y=22", await RowsAsync());

        await api.PutAsync("a", "y", "new", "x");
        Assert.Equal("x=21 y=22", await RowsAsync());
    }

    [Fact]
    public async Task Post_FiveThousandZones_IsPlannedAndServed()
    {
        await using var api = await TestApi.StartAsync();
        string[] zones = [.. Enumerable.Range(0, 5_000).Select(i => $"Floor {i / 100}/Room #{i}")];

        await api.ReadyAsync("a", zones);
        await api.PlanAsync("a", TestApi.Noon);

        Assert.Equal(zones, (await api.ListAsync($"{Measurements}?limit=2000")).Select(row => row.Text("zone")));
        Assert.Equal(zones, (await api.OkAsync("GET /api/buildings/a/setpoints")).List("zones").Select(zone => zone.Text("id")));
    }
}
