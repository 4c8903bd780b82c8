using System.Collections.Concurrent;
using System.Text.Json;
using HvacCloud.Service.Alerts;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Api;
using HvacCloud.Service.Tests.Fixtures;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Service.Tests.Alerts;

public sealed class HealthMonitorTests : IAsyncLifetime
{
    private readonly ConcurrentQueue<JsonElement> taken = [];
    private Func<JsonElement, int> status = _ => 204;
    private WebApplication webhook;
    private string connection;
    private TestApi api;

    private IEnumerable<string> Taken => taken.Select(alert => $"{alert.Text("building")} {alert.Text("health")}");

    public async ValueTask InitializeAsync()
    {
        webhook = await LoopbackServer.StartAsync(async context =>
        {
            var alert = await JsonSerializer.DeserializeAsync<JsonElement>(context.Request.Body);
            if ((context.Response.StatusCode = status(alert)) == 204)
                taken.Enqueue(alert);
        });
        connection = await TestStorage.NewAccountAsync();
        api = await StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await webhook.DisposeAsync();
        if (api is not null)
            await api.DisposeAsync();
    }

    [Fact]
    public async Task Check_GatewayFallsSilentAndComesBack_SendsOneAlertForEachWithTheStatusesFaults()
    {
        await api.PutAsync("a");
        await RecoverAsync("a");
        await CheckAsync(minutes: 3);
        Assert.Empty(taken);

        api.Now += Duration.FromHours(3);
        await CheckAsync(minutes: 5);
        var faults = (await api.OkAsync("GET /api/buildings/a/status")).GetProperty("faults");
        await RecoverAsync("a");
        await CheckAsync(minutes: 5);

        Assert.Equal(["a down", "a ok"], Taken);
        Assert.True(JsonElement.DeepEquals(faults, taken.First().GetProperty("faults")));
        Assert.Matches(@"^a is down:\nNo readings are arriving\. Check .*gateway-silent", taken.First().Text("text"));
    }

    [Fact]
    public async Task Check_WebhookDownAcrossARestart_DeliversEachAlertOnceAndInOrder()
    {
        status = _ => 503;
        await api.PutAsync("a");
        await CheckAsync(minutes: 2);
        await RecoverAsync("a");
        await CheckAsync(minutes: 2);

        var stopped = api;
        api = await StartAsync();
        api.Now = stopped.Now;
        await stopped.DisposeAsync();
        var tries = 0;
        status = _ => ++tries <= 2 ? 503 : 204;
        await CheckAsync(minutes: 1);
        Assert.Equal(["a down", "a ok"], Taken);

        await CheckAsync(minutes: 3);
        Assert.Equal(2, taken.Count);
    }

    [Fact]
    public async Task Check_FourInstancesAtOnce_SendEachAlertOnce()
    {
        await Task.WhenAll(api.PutAsync("a"), api.PutAsync("b"));

        await CheckAsync(minutes: 3, atOnce: 4);

        Assert.Equal(["a down", "b down"], Taken.Order());
    }

    [Fact]
    public async Task Check_OneAlertAlwaysRefused_HoldsUpNoOtherAndEndsWithItsBuilding()
    {
        status = alert => alert.Text("building") == "a" ? 400 : 204;
        await Task.WhenAll(api.PutAsync("a"), api.PutAsync("b"));

        await CheckAsync(minutes: 3);
        await api.OkAsync("DELETE /api/buildings/a");
        status = _ => 204;
        await CheckAsync(minutes: 1);

        Assert.Equal(["b down"], Taken);
        var stored = await Storage.AccountImage.TakeAsync(api.Get<StorageAccount>());
        Assert.Single(stored[$"tables/{StorageNames.Alerts}.jsonl"].Trim().Split('\n'));
    }

    private Task<TestApi> StartAsync() => TestApi.StartAsync(connection, services => services
        .AddHvacAlerts(new ConfigurationManager())
        .AddSingleton(new AlertSettings(new(webhook.Urls.Single())) { Pause = TimeSpan.Zero }));

    private async Task RecoverAsync(string id)
    {
        var slot = ServiceSlots.Of(api.Now);
        await api.ForecastAsync(id, slot, 24);
        await api.MeasureAsync(id, slot);
        await api.PlanAsync(id, slot);
    }

    private async Task CheckAsync(int minutes, int atOnce = 1)
    {
        for (var minute = 0; minute < minutes; minute++)
        {
            api.Now += Duration.FromMinutes(1);
            await Task.WhenAll(Enumerable.Range(0, atOnce).Select(_ => api.Get<HealthMonitor>().CheckAsync(TestApi.Cancel)));
        }
    }
}
