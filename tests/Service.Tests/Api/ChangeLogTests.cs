using System.Text.Json;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

public sealed class ChangeLogTests
{
    private const string Building = "/api/buildings/a";

    [Fact]
    public async Task Changes_ByTheAdminAndANamedKey_AreListedNewestFirstWithWhatDiffers()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        var made = await api.OkAsync($"POST {Building}/keys", new { role = "operator", name = " Night <shift> " });
        var (key, keyId, until) = (made.Text("key"), made.Text("keyId"), "2026-03-03T00:00:00+00:00");
        var edited = Offices.Json("a");
        (edited["zones"][1]["maxTempC"], edited["control"]["mode"]) = (26, "live");

        await api.OkAsync($"PUT {Building}/mode", new { mode = "live" }, key);
        await api.OkAsync($"PUT {Building}/overrides/north", new { flowKgS = 0, until }, key);
        await api.OkAsync($"DELETE {Building}/overrides/north", key: key);
        api.Now += Duration.FromMinutes(1);
        await api.OkAsync($"PUT {Building}", edited);
        await api.OkAsync($"DELETE {Building}/keys/{keyId}");

        var changes = await api.ListAsync($"{Building}/changes?limit=2");
        var ended = $$"""{"zone":"north","flowKgS":0,"until":"{{until}}"}""";
        var issued = $$"""{"keyId":"{{keyId}}","role":"operator","name":"Night <shift>"}""";
        Assert.Collection(
            changes,
            change => AssertIs(change, "admin revoke-key", issued, null),
            change => AssertIs(
                change,
                "admin edit-building",
                """{"zones":[{"id":"south","maxTempC":25}]}""",
                """{"zones":[{"id":"south","maxTempC":26}]}"""),
            change => AssertIs(change, "Night <shift> end-override", ended, null),
            change => AssertIs(change, "Night <shift> set-override", null, ended),
            change => AssertIs(change, "Night <shift> set-mode", """{"mode":"shadow"}""", """{"mode":"live"}"""),
            change => AssertIs(change, "admin create-key", null, issued),
            change => Assert.Equal(3, change.GetProperty("after").List("zones").Count));
        Assert.Equal(api.Now.Iso(), changes[0].Text("time"));
        Assert.Equal(2, (await api.ListAsync($"{Building}/changes?from={api.Now.Iso()}")).Count);
        Assert.Equal(5, (await api.ListAsync($"{Building}/changes?to={(api.Now - Duration.FromSeconds(1)).Iso()}")).Count);
    }

    [Fact]
    public async Task Changes_RequestsThatAreRefusedOrChangeNothing_AreNotListed()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");

        await api.PutAsync("a");
        await api.OkAsync($"PUT {Building}/mode", new { mode = "shadow" });
        await api.OkAsync($"DELETE {Building}/overrides/north");
        (await api.SendAsync($"PUT {Building}/mode", new { mode = "auto" })).AssertProblem(400);

        Assert.Equal("create-building", Assert.Single(await api.ListAsync($"{Building}/changes")).Text("action"));
    }

    [Fact]
    public async Task Changes_ZonesAddedRemovedOrReordered_ShowAsSuch()
    {
        await using var api = await TestApi.StartAsync();
        async Task<string> ZonesInEditAsync(params string[] zones)
        {
            await api.PutAsync("a", zones);
            var change = (await api.ListAsync($"{Building}/changes"))[0];
            string Ids(string side) => string.Concat(change.GetProperty(side).List("zones").Select(zone => zone.Text("id")));
            return $"{Ids("before")} > {Ids("after")}";
        }

        await api.PutAsync("a", "x", "y");

        Assert.Equal("x > z", await ZonesInEditAsync("y", "z"));
        Assert.Equal("yz > zy", await ZonesInEditAsync("z", "y"));
    }

    [Fact]
    public async Task Changes_LargerThanAPropertyOrThanAnEntity_AreKeptWholeOrSayThatTheyAreNot()
    {
        await using var api = await TestApi.StartAsync();
        string[] zones = [.. Enumerable.Range(0, 2_000).Select(i => $"会議室 {i}")];

        await api.PutAsync("a", zones[..300]);
        await api.PutAsync("a", zones);

        var changes = await api.ListAsync($"{Building}/changes");
        Assert.Contains("too long", changes[0].GetProperty("after").Text("zones"));
        Assert.Equal(zones[..300], changes[1].GetProperty("after").List("zones").Select(zone => zone.Text("id")));
    }

    [Fact]
    public async Task Key_WithoutAName_GoesByItsIdAndNoneMayPassForTheAdmin()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        var unnamed = await api.OkAsync($"POST {Building}/keys", new { role = "operator" });
        var named = await api.OkAsync($"POST {Building}/keys", new { role = "viewer", name = "Lobby" });

        await api.OkAsync($"PUT {Building}/mode", new { mode = "off" }, unnamed.Text("key"));

        Assert.Equal(unnamed.Text("keyId"), (await api.ListAsync($"{Building}/changes", named.Text("key")))[0].Text("key"));
        Assert.Equal([null, "Lobby"], (await api.ListAsync($"{Building}/keys")).Select(key => key.Text("name")).Order());
        Assert.Equal("Lobby", (await api.OkAsync("GET /api/me", key: named.Text("key"))).Text("name"));
        foreach (var name in new[] { "Admin ", "service", "two\nlines", new string('x', 101) })
            (await api.SendAsync($"POST {Building}/keys", new { role = "viewer", name })).AssertProblem(400, "name");
    }

    private static void AssertIs(JsonElement change, string keyAndAction, string before, string after)
    {
        Assert.Equal(keyAndAction, $"{change.Text("key")} {change.Text("action")}");
        foreach (var (side, expected) in new[] { ("before", before), ("after", after) })
        {
            Assert.Equal(expected is not null, change.TryGetProperty(side, out var value));
            Assert.True(expected is null || JsonElement.DeepEquals(JsonElement.Parse(expected), value), $"{side} is {value}");
        }
    }
}
