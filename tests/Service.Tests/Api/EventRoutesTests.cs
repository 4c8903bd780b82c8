using HvacCloud.Service.Storage;
using NodaTime;
using static HvacCloud.Service.Tests.Api.TestApi;

namespace HvacCloud.Service.Tests.Api;

public sealed class EventRoutesTests
{
    private const string Events = "/api/buildings/a/events";

    [Fact]
    public async Task Events_WithAnyId_AreListedByTimeReplacedDeletedAndLogged()
    {
        await using var api = await StartAsync();
        await api.PutAsync("a");
        var ids = Offices.AwkwardNames[..^1];
        foreach (var (index, id) in ids.Index())
            await api.OkAsync($"PUT {Events}/{Uri.EscapeDataString(id)}", Event(hours: -index));

        Assert.Equal(ids.Reverse(), (await api.ListAsync($"{Events}?limit=3")).Select(entry => entry.Text("id")));
        Assert.Equal(ids[0], Assert.Single(await api.ListAsync($"{Events}?from=2026-03-02T12:30Z")).Text("id"));

        await api.OkAsync($"PUT {Events}/a%2Fb", Event(hours: 5, maxKw: 0));
        await api.OkAsync($"DELETE {Events}/A%2FB");
        await api.OkAsync($"DELETE {Events}/never-there");
        var left = await api.ListAsync(Events);
        Assert.Equal((ids.Length - 1, "a/b", 0), (left.Count, left[^1].Text("id"), left[^1].Number("maxKw")));
        var changes = await api.ListAsync("/api/buildings/a/changes");
        Assert.Equal(["delete-event", "set-event"], changes[..2].Select(change => change.Text("action")));
    }

    [Fact]
    public async Task Put_ABadEvent_NamesTheCauseAndStoresNothing()
    {
        await using var api = await StartAsync();
        await api.PutAsync("a");

        (await api.SendAsync($"PUT {Events}/e", Event(0, maxKw: -1))).AssertProblem(400, "maxKw");
        (await api.SendAsync($"PUT {Events}/e", new { from = Noon.Iso(), to = Noon.Iso() })).AssertProblem(400, "after 'from'");
        (await api.SendAsync($"PUT {Events}/e", new { id = "other" })).AssertProblem(400, "as in the address");
        (await api.SendAsync($"PUT {Events}/", Event(0))).AssertProblem(400);

        Assert.Empty(await api.ListAsync(Events));
    }

    [Fact]
    public async Task Change_OnlyWithinThePlansReach_HasTheSlotPlannedAgain()
    {
        await using var api = await StartAsync();
        await api.ReadyAsync("a");
        async Task<int> RequestsAfterAsync(string method, object body = null)
        {
            api.RequestedAgain.Clear();
            await api.OkAsync($"{method} {Events}/e", body);
            return api.RequestedAgain.Count(slot => slot == Noon);
        }

        Assert.Equal(0, await RequestsAfterAsync("PUT", Event(hours: 1)));
        await api.PlanAsync("a", Noon);
        Assert.Equal(1, await RequestsAfterAsync("PUT", Event(hours: 24)));
        Assert.Equal(0, await RequestsAfterAsync("PUT", Event(hours: -24)));
        Assert.Equal(1, await RequestsAfterAsync("PUT", Event(hours: 0)));
        Assert.Equal(1, await RequestsAfterAsync("DELETE"));
    }

    [Fact]
    public async Task Revise_InAnyOrder_LeavesThePlanThatWasAskedForLast()
    {
        await using var api = await StartAsync();
        await api.ReadyAsync("a");
        var (first, building) = (await api.PlanAsync("a", Noon), (await api.Get<BuildingStore>().FindAsync("a", Cancel)).Ref);
        var (plans, tag) = (api.Get<PlanStore>(), (await api.SendAsync("GET /api/buildings/a/plans/latest")).ETag);
        var carryover = await api.Get<CarryoverStore>().FindAsync(building, Noon, Cancel);

        await Task.WhenAll(((int[])[2, 4, 1, 3]).Select(seconds => plans.ReviseAsync(
            building, first with { RevisedAt = Noon + Duration.FromSeconds(seconds), Cost = seconds }, carryover, Cancel)));
        await plans.CreateAsync(building, first, Cancel);

        var latest = await api.SendAsync("GET /api/buildings/a/plans/latest");
        Assert.Equal(4, latest.Json.Number("cost"));
        Assert.NotEqual(tag, latest.ETag);
    }

    private static object Event(int hours, double maxKw = 50) =>
        new { from = (Noon + Duration.FromHours(hours)).Iso(), to = (Noon + Duration.FromHours(hours + 1)).Iso(), maxKw };
}
