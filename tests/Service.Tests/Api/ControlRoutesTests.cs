using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Control.Planning;
using HvacCloud.Service.Storage;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

public sealed class ControlRoutesTests
{
    private const string Setpoints = "GET /api/buildings/a/setpoints";
    private const string Overrides = "/api/buildings/a/overrides";

    private static readonly string Later = (TestApi.Noon + Duration.FromHours(1)).Iso();

    [Fact]
    public async Task Setpoints_ByModeAndThePlansAge_AreWrittenOrReleased()
    {
        await using var api = await TestApi.StartAsync();
        async Task<(bool Release, bool Values)> PollAsync()
        {
            var answer = await api.OkAsync(Setpoints);
            return (answer.GetProperty("release").GetBoolean(), answer.TryGetProperty("zones", out _));
        }

        await api.ReadyAsync("a");
        Assert.Equal((true, false), await PollAsync());

        var plan = await api.PlanAsync("a", TestApi.Noon);
        Assert.Equal((true, true), await PollAsync());

        await api.OkAsync("PUT /api/buildings/a/mode", new { mode = "live" });
        Assert.Equal((false, true), await PollAsync());

        // A failed plan does not hide the good one before it.
        var failed = SlotPlanner.FailedPlan("a", TestApi.Noon + Duration.FromHours(1), "rules", api.Now, []);
        var building = await api.Get<BuildingStore>().FindAsync("a", TestApi.Cancel);
        await api.Get<PlanStore>().CreateAsync(building.Ref, failed, TestApi.Cancel);
        api.Now = TestApi.Noon + Duration.FromMinutes(89);
        var late = await api.OkAsync(Setpoints);
        Assert.Equal(plan.Steps[2].Zones[0].FlowKgS, late.List("zones")[0].Number("flowKgS").Value, 1e-6);
        Assert.Equal("2026-03-02T13:40:00+00:00", late.Text("validUntil"));

        api.Now = TestApi.Noon + Duration.FromMinutes(90);
        Assert.Equal((true, false), await PollAsync());
    }

    [Fact]
    public async Task Setpoints_AfterAChangeOfBandRowsEventsOrHolidays_HaveItAtOnce()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");
        await api.PlanAsync("a", TestApi.Noon);
        var building = JsonNode.Parse((await api.SendAsync("GET /api/buildings/a")).Text);
        async Task<double?> CoolingAfterAsync(string route, object body)
        {
            await api.OkAsync(route, body);
            return (await api.OkAsync(Setpoints)).List("zones")[0].Number("coolingSetpointC");
        }

        building["zones"][0]["maxTempC"] = 23.5;
        Assert.Equal(23.5, await CoolingAfterAsync("PUT /api/buildings/a", building));
        building["schedule"] = JsonNode.Parse("""
            { "occupied": [{ "days": ["mon"], "from": "00:00", "to": "23:00" }], "holidays": ["2026-03-02"],
              "unoccupiedMinTempC": 15, "unoccupiedMaxTempC": 29 }
            """);
        Assert.Equal(29, await CoolingAfterAsync("PUT /api/buildings/a", building));
        var rows = $"time,zone,max_temp_c\n{TestApi.Noon.Iso()},north,27\n{Later},north,27";
        Assert.Equal(27, await CoolingAfterAsync("POST /api/buildings/a/forecasts/zones", rows));
        var widening = new { from = TestApi.Noon.Iso(), to = Later, widenK = 1.5 };
        Assert.Equal(28.5, await CoolingAfterAsync("PUT /api/buildings/a/events/peak", widening));
    }

    [Fact]
    public async Task Override_OfAnyZoneName_ActsAtOnceOnThatZoneAlone()
    {
        await using var api = await TestApi.StartAsync();
        string[] zones = [.. Offices.AwkwardNames, ".."];
        await api.ReadyAsync("a", zones);
        await api.PlanAsync("a", TestApi.Noon);
        static string AddressOf(string zone) =>
            zone == ".." ? $"{Overrides}?name=.." : $"{Overrides}/{Uri.EscapeDataString(zone)}";

        foreach (var (i, zone) in zones.Index())
            await api.OkAsync($"PUT {AddressOf(zone)}", new { flowKgS = 0.1 + i / 64.0, until = Later });

        Assert.Equal(
            zones.Select((_, i) => 0.1 + i / 64.0), Flows(await api.OkAsync(Setpoints)), (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(zones, (await api.ListAsync($"{Overrides}?limit=5")).Select(entry => entry.Text("zone")));
        foreach (var zone in zones.Skip(1))
            await api.OkAsync($"DELETE {AddressOf(zone)}");
        Assert.Equal(zones[0], Assert.Single(await api.ListAsync(Overrides)).Text("zone"));
    }

    [Fact]
    public async Task DeleteOverride_OfAZoneCalledTwoDots_DoesNotDeleteTheBuilding()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a", "..");

        (await api.SendAsync($"DELETE {Overrides}/..")).AssertProblem(400, "?name=");

        Assert.Equal("a", (await api.OkAsync("GET /api/buildings/a")).Text("id"));
    }

    [Fact]
    public async Task Override_OfZeroFlow_IsKeptUntilItsEnd()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");

        await api.OkAsync($"PUT {Overrides}/north", new { flowKgS = 0, until = Later });

        var stored = Assert.Single(await api.ListAsync(Overrides));
        Assert.Equal((0, null), (stored.Number("flowKgS"), stored.Number("minTempC")));
        api.Now += Duration.FromHours(1);
        Assert.Empty(await api.ListAsync(Overrides));
    }

    [Fact]
    public async Task Override_ASecondOnTheZone_KeepsTheFirstOnesOtherValuesEachUntilItsOwnEnd()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");
        await api.PlanAsync("a", TestApi.Noon);
        var soon = TestApi.Noon + Duration.FromMinutes(10);
        async Task<(bool FlowFixed, bool KeptCool)> PollAsync()
        {
            var north = (await api.OkAsync(Setpoints)).List("zones")[0];
            return (north.Number("flowKgS") == 0.123, north.Number("coolingSetpointC") <= 22);
        }

        await api.OkAsync($"PUT {Overrides}/north", new { flowKgS = 0.123, maxTempC = 23, until = soon.Iso() });
        var both = await api.OkAsync($"PUT {Overrides}/north", new { maxTempC = 22, until = Later });

        Assert.Equal((0.123, 22, Later), (both.Number("flowKgS"), both.Number("maxTempC"), both.Text("until")));
        Assert.Equal(soon.Iso(), both.Text("flowUntil"));
        Assert.True(JsonElement.DeepEquals(both, Assert.Single(await api.ListAsync(Overrides))));
        Assert.Equal((true, true), await PollAsync());
        (await api.SendAsync($"PUT {Overrides}/north", new { minTempC = 24, until = Later })).AssertProblem(400, "maxTempC");

        api.Now = soon;
        Assert.Equal((false, true), await PollAsync());
        Assert.Null(Assert.Single(await api.ListAsync(Overrides)).Number("flowKgS"));
    }

    [Fact]
    public async Task Override_ThreeValuesSentAtOnce_LosesNone()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");

        await Task.WhenAll(
            api.OkAsync($"PUT {Overrides}/north", new { flowKgS = 0.2, until = Later }),
            api.OkAsync($"PUT {Overrides}/north", new { minTempC = 20, until = Later }),
            api.OkAsync($"PUT {Overrides}/north", new { maxTempC = 24, until = Later }));

        var stored = Assert.Single(await api.ListAsync(Overrides));
        Assert.Equal((0.2, 20, 24), (stored.Number("flowKgS"), stored.Number("minTempC"), stored.Number("maxTempC")));
    }

    [Fact]
    public async Task Override_Bad_IsRefusedWithItsCause()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");

        (await api.SendAsync($"PUT {Overrides}/North", new { flowKgS = 0.1, until = Later })).AssertProblem(404, "North");
        (await api.SendAsync($"PUT {Overrides}/north", new { flowKgS = 0.1 })).AssertProblem(400, "until");
        (await api.SendAsync($"PUT {Overrides}/north", new { flow = 0.1, until = Later })).AssertProblem(400, "flowKgS");
        (await api.SendAsync($"PUT {Overrides}/north", new { flowKgS = 0.1, until = "2026-03-10T00:00Z" }))
            .AssertProblem(400, "7 days");
        Assert.Empty(await api.ListAsync(Overrides));
    }

    private static IEnumerable<double> Flows(JsonElement setpoints) =>
        setpoints.List("zones").Select(zone => zone.Number("flowKgS").Value);
}
