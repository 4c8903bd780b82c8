using HvacCloud.Service.Api;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Service.Tests.Api;

public sealed class LastSetpointsTests
{
    private const string Building = "/api/buildings/a";

    [Fact]
    public async Task Poll_StorageStalled_GetsTheKeysLastAnswerUnlessAnythingHasChanged()
    {
        using var proxy = new StorageProxy(await TestStorage.NewAccountAsync());
        await using var api = await TestApi.StartAsync(proxy.Connection, services => services.AddSingleton(provider =>
            new LastSetpoints(provider.GetRequiredService<PlanStore>(), provider.GetRequiredService<IClock>())
            {
                LongestWait = TimeSpan.FromMilliseconds(50),
            }));
        await api.ReadyAsync("a");
        var made = await api.OkAsync($"POST {Building}/keys", new { role = "gateway" });
        Task<Answer> PollAsync(string key = null) => api.SendAsync($"GET {Building}/setpoints", key: key ?? made.Text("key"));
        async Task<Answer> PollThroughAStallAsync(string key = null)
        {
            proxy.Stall();
            var polling = PollAsync(key);
            await Task.Delay(200, TestApi.Cancel);
            proxy.Restore();
            return await polling;
        }

        var first = await PollAsync();
        await api.MeasureAsync("a", TestApi.Noon);
        await api.OkAsync($"PUT {Building}/gateways/roof/faults", """{ "faults": [] }""");
        proxy.Stall();
        Assert.Equal(first.Text, (await PollAsync()).Text);

        (await PollThroughAStallAsync(made.Text("key")[..^1] + "x")).AssertProblem(401);
        await api.PlanAsync("a", TestApi.Noon);
        Assert.NotEmpty((await PollThroughAStallAsync()).Json.List("zones"));
        await api.OkAsync($"PUT {Building}/mode", new { mode = "live" });
        var live = await PollThroughAStallAsync();
        Assert.Equal("live", live.Json.Text("mode"));
        api.Now += ServiceSlots.Step;
        Assert.NotEqual(live.Json.Text("validUntil"), (await PollThroughAStallAsync()).Json.Text("validUntil"));
        await api.OkAsync($"DELETE {Building}/keys/{made.Text("keyId")}");
        (await PollThroughAStallAsync()).AssertProblem(401);
    }
}
