using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Storage;

namespace HvacCloud.Service.Tests.Api;

public sealed class BuildingRoutesTests
{
    private const string Put = "PUT /api/buildings/a";

    [Fact]
    public async Task Put_WithPreconditions_WritesOnlyTheVersionMeant()
    {
        await using var api = await TestApi.StartAsync();
        Task<Answer> Send(string route, string header, string tag) =>
            api.SendAsync(route, route == Put ? Offices.Json("a") : null, headers: (header, tag));

        (await Send(Put, "If-Match", "*")).AssertProblem(412);
        var made = await Send(Put, "If-None-Match", "*");
        Assert.Equal(201, made.Status);
        (await Send(Put, "If-None-Match", "*")).AssertProblem(412);
        Assert.Equal(304, (await Send("GET /api/buildings/a", "If-None-Match", made.ETag)).Status);

        await api.OkAsync("PUT /api/buildings/a/mode", new { mode = "live" });

        var read = await Send("GET /api/buildings/a", "If-None-Match", made.ETag);
        Assert.Equal("live", read.Json.GetProperty("control").Text("mode"));
        (await Send(Put, "If-Match", made.ETag)).AssertProblem(412);
        (await Send(Put, "If-Match", "no quotes")).AssertProblem(412);
        (await Send("DELETE /api/buildings/a", "If-Match", made.ETag)).AssertProblem(412);

        var racers = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Send(Put, "If-Match", read.ETag)));
        Assert.Equal([200, 412, 412, 412, 412, 412], racers.Select(answer => answer.Status).Order());
    }

    [Fact]
    public async Task Requests_Bad_NameTheCauseAndChangeNothing()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a");
        var before = await AccountImage.TakeAsync(api.Get<StorageAccount>());
        var quarterHours = Offices.Json("a");
        quarterHours["stepMinutes"] = 15;
        const string Rows = "POST /api/buildings/a/forecasts/zones";
        const string Good = "time,zone,occupants\n2026-03-02T12:00Z,north,1\n";

        (await api.SendAsync(Put, Offices.Json("b"))).AssertProblem(400, "'b'", "'a'");
        (await api.SendAsync(Put, quarterHours)).AssertProblem(400, "stepMinutes");
        (await api.SendAsync(Put, "{\n\"id\": \"a\",\n\"timeZon\": 1}")).AssertProblem(400, "line 3", "timeZone");
        (await api.SendAsync(Put, new string('[', 100_000))).AssertProblem(400, "32");
        (await api.SendAsync(Put, Offices.Json("a", [.. Enumerable.Range(0, 5_001).Select(i => $"z{i}")])))
            .AssertProblem(400, "limit");
        (await api.SendAsync(Put)).AssertProblem(400);
        (await api.SendAsync(Rows, Good + "2026-03-02T12:00Z,nowhere,1\n")).AssertProblem(400, "line 3", "nowhere");
        (await api.SendAsync(Rows, Good + "2026-03-02T12:00Z,south,-1\n")).AssertProblem(400, "line 3");
        (await api.SendAsync(Rows, new StringContent(Good, null, "application/xml"))).AssertProblem(415, "text/csv");
        (await api.SendAsync("PUT /api/buildings/a/mode", new { mode = "auto" })).AssertProblem(400, "shadow, live, off");
        (await api.SendAsync("POST /api/buildings/a/plans", new { at = "soon" })).AssertProblem(400, "soon");
        (await api.SendAsync("GET /api/buildings/a/plans?from=yesterday")).AssertProblem(400, "from");
        (await api.SendAsync("GET /api/buildings/a/measurements?limit=0")).AssertProblem(400, "limit");
        (await api.SendAsync("GET /api/buildings/a/measurements?cursor=x")).AssertProblem(400, "cursor");
        (await api.SendAsync("POST /api/buildings/none/measurements", Good)).AssertProblem(404, "none");
        (await api.SendAsync("GET /api/buildings/No%20Such%2Fthing")).AssertProblem(404);
        (await api.SendAsync("GET /api/nothing")).AssertProblem(404, "openapi.json");
        (await api.SendAsync("PATCH /api/buildings/a")).AssertProblem(405, "PUT");

        Assert.Equal(before, await AccountImage.TakeAsync(api.Get<StorageAccount>()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Post_PastTheLimitOnARequest_IsRefusedByName(bool chunked)
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        var body = new ByteArrayContent(new byte[(64 << 20) + 1]) { Headers = { ContentType = new("text/csv") } };

        var answer = await api.SendAsync(
            "POST /api/buildings/a/measurements", body,
            headers: chunked ? ("Transfer-Encoding", "chunked") : ("Expect", "100-continue"));

        answer.AssertProblem(413, "64 MB");
    }

    [Fact]
    public async Task Post_LargerThanTheServersOwnLimit_IsTaken()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        var padded = $"[{new string(' ', 31_000_000)}{{\"time\": \"2026-03-02T12:00Z\", \"outdoorTempC\": 9}}]";

        Assert.Equal(1, (await api.OkAsync("POST /api/buildings/a/forecasts/site", padded)).Number("rows"));
    }

    [Fact]
    public async Task Delete_ThenMadeAgain_LeavesNothingAndStartsEmpty()
    {
        await using var api = await TestApi.StartAsync();
        await api.ReadyAsync("a-1");
        var neighbourAlone = await AccountImage.TakeAsync(api.Get<StorageAccount>());
        await api.ReadyAsync("a", Offices.AwkwardNames);
        await api.PlanAsync("a", TestApi.Noon);
        await api.NewKeyAsync("a", "viewer");

        await api.OkAsync("DELETE /api/buildings/a");

        (await api.SendAsync("DELETE /api/buildings/a")).AssertProblem(404);
        Assert.Equal(neighbourAlone, await AccountImage.TakeAsync(api.Get<StorageAccount>()));
        await api.PutAsync("a", Offices.AwkwardNames);
        foreach (var list in new[] { "measurements", "forecasts/site", "plans", "keys", "overrides" })
            Assert.Empty(await api.ListAsync($"/api/buildings/a/{list}"));
        Assert.Equal(["a", "a-1"], (await api.ListAsync("/api/buildings?limit=1")).Select(building => building.Text("id")));
    }
}
