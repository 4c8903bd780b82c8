using HvacCloud.Service.Api;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;

namespace HvacCloud.Service.Tests.Api;

public sealed class AccessTests
{
    private const string Building = "/api/buildings/{id}";

    private static readonly string[] Roles = ["anyone", "viewer", "gateway", "operator", "admin"];

    // Written out by hand, so that a route cannot be added, or opened wider, without a line here.
    private static readonly Dictionary<string, string> LeastRoles = new()
    {
        ["GET /api/health"] = "anyone",
        ["GET /api/openapi.json"] = "anyone",
        ["GET /api/me"] = "viewer",
        ["GET /api/buildings"] = "viewer",
        [$"GET {Building}"] = "viewer",
        [$"PUT {Building}"] = "admin",
        [$"GET {Building}/status"] = "viewer",
        [$"GET {Building}/changes"] = "viewer",
        [$"GET {Building}/forecasts/site"] = "viewer",
        [$"GET {Building}/forecasts/zones"] = "viewer",
        [$"GET {Building}/measurements"] = "viewer",
        [$"GET {Building}/measurements/ahus"] = "viewer",
        [$"GET {Building}/measurements/meters"] = "viewer",
        [$"GET {Building}/conditions"] = "viewer",
        [$"GET {Building}/bands"] = "viewer",
        [$"POST {Building}/forecasts/site"] = "gateway",
        [$"POST {Building}/forecasts/zones"] = "gateway",
        [$"POST {Building}/measurements"] = "gateway",
        [$"POST {Building}/measurements/ahus"] = "gateway",
        [$"POST {Building}/measurements/meters"] = "gateway",
        [$"PUT {Building}/gateways/{{gateway}}/faults"] = "gateway",
        [$"POST {Building}/plans"] = "operator",
        [$"GET {Building}/plans"] = "viewer",
        [$"GET {Building}/plans/latest"] = "viewer",
        [$"GET {Building}/plans/{{slot}}"] = "viewer",
        [$"GET {Building}/setpoints"] = "viewer",
        [$"PUT {Building}/mode"] = "operator",
        [$"GET {Building}/overrides"] = "viewer",
        [$"PUT {Building}/overrides/{{**zone}}"] = "operator",
        [$"DELETE {Building}/overrides/{{**zone}}"] = "operator",
        [$"GET {Building}/model"] = "viewer",
        [$"PUT {Building}/model"] = "admin",
        [$"DELETE {Building}/model"] = "operator",
        [$"PUT {Building}/model/pinned"] = "operator",
        [$"POST {Building}/model/refit"] = "operator",
        [$"GET {Building}/events"] = "viewer",
        [$"PUT {Building}/events/{{**eventId}}"] = "operator",
        [$"DELETE {Building}/events/{{**eventId}}"] = "operator",
        [$"GET {Building}/savings"] = "viewer",
        [$"GET {Building}/peak"] = "viewer",
        [$"POST {Building}/keys"] = "admin",
        [$"GET {Building}/keys"] = "admin",
        [$"DELETE {Building}/keys/{{keyId}}"] = "admin",
        [$"DELETE {Building}"] = "admin",
    };

    [Fact]
    public async Task EveryRoute_WithEveryKey_AdmitsItsRoleAndNoLess()
    {
        await using var api = await TestApi.StartAsync();
        await Task.WhenAll(api.PutAsync("a"), api.PutAsync("b"));
        string[] keys =
            [null, .. await Task.WhenAll(Roles[1..^1].Select(role => api.NewKeyAsync("a", role))), TestApi.AdminKey];
        var (stranger, wrong) = (await api.NewKeyAsync("b", "operator"), keys[3][..^1] + "x");

        var mapped = api.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>().SelectMany(route =>
            route.Metadata.GetMetadata<HttpMethodMetadata>()
                .HttpMethods.Select(method => $"{method} {route.RoutePattern.RawText.TrimEnd('/')}"));
        Assert.Equal(LeastRoles.Keys.Order(), mapped.Order());

        foreach (var (pattern, role) in LeastRoles)
        {
            var route = pattern.Replace("{id}", "a").Replace("{slot}", "2026-03-02T12:00:00Z")
                .Replace("{**zone}", "north").Replace("{**eventId}", "e").Replace("{keyId}", "0").Replace("{gateway}", "roof");
            var least = Array.IndexOf(Roles, role);
            if (least > 0)
                (await api.SendAsync(route, key: wrong)).AssertProblem(401);
            if (pattern.Contains("{id}"))
                (await api.SendAsync(route, key: stranger)).AssertProblem(403);

            foreach (var (rank, key) in keys.Index())
            {
                var answer = await api.SendAsync(route, key: key);
                if (rank < least)
                    answer.AssertProblem(key is null ? 401 : 403);
                else
                    Assert.True(answer.Status is not (401 or 403 or >= 500), $"{route} as {Roles[rank]}: {answer.Status}");
            }
        }
    }

    [Theory]
    [InlineData("/api/new", true)]
    [InlineData("API/new", true)]
    [InlineData("/apiary.js", false)]
    [InlineData("/", false)]
    public void To_RouteThatNamesNoRole_IsTheAdminsUnderApi(string pattern, bool closed)
    {
        var route = new RouteEndpoint(_ => Task.CompletedTask, RoutePatternFactory.Parse(pattern), 0, null, null);

        Assert.Equal(closed ? Role.Admin : null, Access.To(route).Role);
    }

    [Fact]
    public async Task Key_Issued_IsStoredOnlyAsAHashAndSeesOnlyItsBuilding()
    {
        await using var api = await TestApi.StartAsync();
        await Task.WhenAll(api.PutAsync("a"), api.PutAsync("b"));

        var key = await api.NewKeyAsync("a", "gateway");

        Assert.Equal(["a"], (await api.ListAsync("/api/buildings", key)).Select(building => building.Text("id")));
        Assert.Equal("gateway", (await api.OkAsync("GET /api/me", key: key)).Text("role"));
        (await api.SendAsync("GET /api/buildings/none", key: key)).AssertProblem(403);
        var secret = key[^64..];
        Assert.DoesNotContain(secret, (await api.SendAsync("GET /api/buildings/a/keys")).Text);
        var stored = await Storage.AccountImage.TakeAsync(api.Get<StorageAccount>());
        Assert.Contains(key.Split('_')[1], string.Concat(stored.Values));
        Assert.DoesNotContain(secret, string.Concat(stored.Values));
    }

    [Fact]
    public async Task Key_RevokedOrItsBuildingMadeAgain_IsRefusedAtOnce()
    {
        await using var api = await TestApi.StartAsync();
        await api.PutAsync("a");
        var first = await api.OkAsync("POST /api/buildings/a/keys", new { role = "viewer" });
        var second = await api.NewKeyAsync("a", "viewer");
        Assert.Equal(2, (await api.ListAsync("/api/buildings/a/keys?limit=1")).Count);
        await api.OkAsync("GET /api/buildings/a", key: first.Text("key"));

        await api.OkAsync($"DELETE /api/buildings/a/keys/{first.Text("keyId")}");

        (await api.SendAsync("GET /api/buildings/a", key: first.Text("key"))).AssertProblem(401);
        (await api.SendAsync($"DELETE /api/buildings/a/keys/{first.Text("keyId")}")).AssertProblem(404);
        await api.PutAsync("a", "changed");
        await api.OkAsync("GET /api/buildings/a", key: second);

        await api.OkAsync("DELETE /api/buildings/a");
        await api.PutAsync("a");

        (await api.SendAsync("GET /api/buildings/a", key: second)).AssertProblem(401);
        (await api.SendAsync("POST /api/buildings/a/keys", new { role = "admin" }))
            .AssertProblem(400, "viewer, gateway, operator");
    }
}
