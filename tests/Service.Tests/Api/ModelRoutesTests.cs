using System.Text.Json;
using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Storage;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

public sealed class ModelRoutesTests
{
    private const string Model = "/api/buildings/a/model";

    internal static LearnedModel Learned { get; } = new(7, TestApi.Noon,
    [
        new("north", 2500, 18)
        {
            TempErrorK = new(0.3, 0.6, 0.9, 100, 50) { OneHour = new(0.12345, 0.4), FourHours = new(0.3, 1.1) },
        },
        new("south", 3000, 20) { Note = "Too few readings." },
    ], []);

    [Fact]
    public async Task Model_PutPinnedAndReset_ShowsInTheStatusAndTheLog_AndNeverReusesAVersion()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");
        var building = await api.OkAsync("GET /api/buildings/a");
        (await api.SendAsync($"GET {Model}")).AssertProblem(404, "no learned model");
        (await api.SendAsync($"PUT {Model}/pinned", new { pinned = true })).AssertProblem(404);

        await api.OkAsync($"PUT {Model}", Learned.Write());
        await api.OkAsync($"PUT {Model}", Learned.Write());
        await api.OkAsync($"PUT {Model}/pinned", new { pinned = true });

        Assert.True(JsonElement.DeepEquals(
            JsonElement.Parse((Learned with { Version = 1, Pinned = true }).Write()), await api.OkAsync($"GET {Model}")));
        Assert.True(JsonElement.DeepEquals(
            JsonElement.Parse("""
                { "version": 1, "checkedAt": "2026-03-02T12:00:00+00:00", "pinned": true, "zones": [
                  { "id": "north",
                    "oneHour": { "errorK": 0.123, "noChangeK": 0.4 }, "fourHours": { "errorK": 0.3, "noChangeK": 1.1 } },
                  { "id": "south", "note": "Too few readings." },
                  { "id": "core", "note": "The zone is not in the model yet, and is planned as building.json describes it." }] }
                """),
            (await api.OkAsync("GET /api/buildings/a/status")).GetProperty("model")));

        await api.OkAsync($"DELETE {Model}");
        (await api.SendAsync($"GET {Model}")).AssertProblem(404);
        Assert.Equal(2, (await api.OkAsync($"PUT {Model}", Learned.Write())).Number("version"));
        Assert.Equal(
            ["put-model", "reset-model", "pin-model", "put-model", "create-building"],
            (await api.ListAsync("/api/buildings/a/changes")).Select(change => change.Text("action")));
        Assert.True(JsonElement.DeepEquals(building, await api.OkAsync("GET /api/buildings/a")));
    }

    [Theory]
    [InlineData("\"heatCapacityKjPerK\": 2500", "\"heatCapacityKjPerK\": -1", "not physical")]
    [InlineData("\"schemaVersion\": 1", "\"schemaVersion\": 2", "schemaVersion is 2")]
    [InlineData("th\"", "\"", "none of this building's zones")]
    [InlineData("\"walls\"", "\"wals\"", "not a learned model")]
    public async Task Put_ABadModel_IsRefusedAndTheStoredOneStays(string good, string bad, string cause)
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        var stored = await api.OkAsync($"PUT {Model}", Learned.Write());

        (await api.SendAsync($"PUT {Model}", Learned.Write().Replace(good, bad))).AssertProblem(400, cause);

        Assert.True(JsonElement.DeepEquals(stored, await api.OkAsync($"GET {Model}")));
    }

    [Fact]
    public async Task Model_OutlastsEveryPurge_AndGoesWithItsBuilding()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        await api.OkAsync($"PUT {Model}", Learned.Write());

        api.Now = SystemClock.Instance.GetCurrentInstant() + Duration.FromDays(5000);
        await api.Get<Purger>().PurgeAsync(TestApi.Cancel);
        await api.OkAsync($"GET {Model}");

        await api.OkAsync("DELETE /api/buildings/a");
        Assert.All((await AccountImage.TakeAsync(api.Get<StorageAccount>())).Values, Assert.Empty);
    }
}
