using System.Net;
using System.Net.Http.Json;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using HvacCloud.Formats;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;
using Microsoft.DurableTask.Protobuf;

namespace HvacCloud.Functions.Tests;

public class WorkerTests(PublishedWorker published)
{
    private static readonly object Timer = new { json = """{ "IsPastDue": false }""" };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Triggers_FromTimerToHttp_GiveTheLocalPlan()
    {
        var connection = await TestStorage.NewAccountAsync();
        await using var host = await TestHost.StartAsync(published, connection);
        var building = await TickAsync(host, connection);

        var queue = StorageAccount.FromConnectionString(connection).Queues.GetQueueClient(StorageNames.PlanQueue);
        var queued = await queue.ReceiveMessagesAsync(32, null, Cancellation);
        var message = queued.Value.Last(each => each.MessageText.Contains(building.Config.Id));
        await host.InvokeAsync("StartPlan", new { @string = message.MessageText });
        await host.InvokeAsync("StartPlan", new { @string = message.MessageText });
        host.Sidecar.LookupsLag = true;
        await host.InvokeAsync("StartPlan", new { @string = message.MessageText });

        var started = Assert.Single(host.Sidecar.Started);
        var replayer = new Replayer(host);
        await replayer.RunAsync(started.Name, started.InstanceId, started.Input);

        using var response = await host.SendAsync(
            HttpMethod.Get, $"/api/buildings/{building.Config.Id}/plans/{building.FirstSlot()}");
        var plan = await response.Content.ReadFromJsonAsync<Plan>(ProductJson.Compact, Cancellation);
        await building.AssertIsLocalPlanAsync(plan);
        Assert.True(plan.Rounds > 0);
        Assert.Equal(
            plan.Rounds * building.Config.Model.Zones.Count, replayer.Activities.Count(name => name == Protocol.SolveZones));
        Assert.Contains(host.Channel.Logs, line => line.StartsWith($"Planned {building.Config.Id}", StringComparison.Ordinal));

        await host.InvokeAsync("KeepHouse", Timer);
        Assert.Equal(3, host.Sidecar.Purges.Count);
        Assert.All(host.Sidecar.Purges.Select(purge => purge.PurgeInstanceFilter), filter =>
        {
            Assert.DoesNotContain(OrchestrationStatus.Running, filter.RuntimeStatus);
            Assert.InRange(filter.Timeout.Seconds, 1, 30);
        });
    }

    [Fact]
    public async Task Activity_StorageDown_IsWaitedOutWhereAnotherFailureIsNot()
    {
        var connection = await TestStorage.NewAccountAsync();
        var building = TestBuildings.Make("b", new() { Controller = ControllerCatalog.Rules });
        var stored = await building.StoreInAsync(connection);
        var order = new PlanOrder(stored, building.FirstSlot().ToDateTimeOffset(), new(DateTimeOffset.UtcNow, 600), null);
        using var proxy = new StorageProxy(connection);
        await using var host = await TestHost.StartAsync(published, proxy.Connection);

        // The failure is the worker's own, in the wrapping that the worker gives it.
        proxy.Cut();
        var input = new { @string = JsonSerializer.Serialize(new FreezeInput(order, new("run", null))) };
        var outage = await Assert.ThrowsAsync<WorkerFailureException>(() => host.InvokeAsync(Protocol.FreezeInputs, input));
        proxy.Restore();
        async Task<List<string>> RunAsync(TaskFailureDetails failure)
        {
            var attempts = 0;
            var replayer = new Replayer(host)
            {
                Failure = name => name == Protocol.FreezeInputs && ++attempts < 10 ? failure : null,
            };
            await replayer.RunAsync(Protocol.PlanSlot, order.InstanceId, JsonSerializer.Serialize(order));
            return replayer.Activities;
        }

        Assert.Equal([.. Enumerable.Repeat(Protocol.FreezeInputs, 10), Protocol.StorePlan], await RunAsync(outage.Details));
        Assert.Equal(
            [.. Enumerable.Repeat(Protocol.FreezeInputs, 3), Protocol.StoreFailure],
            await RunAsync(new() { ErrorType = "System.InvalidOperationException", ErrorMessage = "Broken." }));
    }

    [Fact]
    public async Task Http_AnyRoute_IsAnsweredAsUnderServe()
    {
        var connection = await TestStorage.NewAccountAsync();
        await TestBuildings.Make("b", new()).StoreInAsync(connection);
        await using var host = await TestHost.StartAsync(published, connection);

        // Past the web server's own limit of 30 MB, and within the service's.
        using var large = new StringContent(
            "[" + new string(' ', 40 << 20) + """{"time":"2026-07-01T00:00Z","outdoorTempC":20}]""", null, "application/json");

        foreach (var open in new[] { "/api/health", "/api/openapi.json", "/", "/assets/dashboard/main.js" })
            Assert.Equal(HttpStatusCode.OK, (await host.SendAsync(HttpMethod.Get, open, key: null)).StatusCode);
        Assert.Equal(HttpStatusCode.Unauthorized, (await host.SendAsync(HttpMethod.Get, "/api/buildings", key: null)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await host.SendAsync(HttpMethod.Get, "/api/buildings/none")).StatusCode);
        (await host.SendAsync(HttpMethod.Post, "/api/buildings/b/forecasts/site", body: large)).EnsureSuccessStatusCode();
    }

    [Fact]
    public async Task Metadata_AgreesWithTheProtocolAndHostJson()
    {
        await using var host = await TestHost.StartAsync(published, await TestStorage.NewAccountAsync());
        var settings = JsonNode.Parse(
            await File.ReadAllTextAsync(Path.Combine(published.Folder, "host.json"), Cancellation))["extensions"];
        var triggers = host.Bindings.ToLookup(function => (string)function.Value[0]["type"], function => function.Key);
        var names = typeof(Protocol).GetFields(BindingFlags.Public | BindingFlags.Static)
            .Select(field => (string)field.GetValue(null));

        Assert.Equal(
            ["activityTrigger", "httpTrigger", "orchestrationTrigger", "queueTrigger", "timerTrigger"],
            triggers.Select(kind => kind.Key).Order());
        Assert.Equal(
            names.Except([Protocol.TaskHub]).Order(),
            triggers["orchestrationTrigger"].Concat(triggers["activityTrigger"]).Order());
        Assert.Equal(Protocol.TaskHub, (string)settings["durableTask"]["hubName"]);
        Assert.Equal("", (string)settings["http"]["routePrefix"]);
    }

    [Theory]
    [InlineData("", "not set")]
    [InlineData("@Microsoft.KeyVault(SecretUri=unread)", "not resolved")]
    public async Task Start_WithoutAnAdminKey_IsRefused(string key, string cause)
    {
        using var worker = published.Start("http://127.0.0.1:0", connection: "", key);

        var errors = await worker.StandardError.ReadToEndAsync(Cancellation);
        await worker.WaitForExitAsync(Cancellation);

        Assert.Equal(2, worker.ExitCode);
        Assert.Matches($"^error: HVAC_ADMIN_KEY: .*{cause}", errors);
    }

    /// <summary>
    /// Fires the timer for a building of the current slot, and once more for another if the slot was just ending.
    /// </summary>
    private static async Task<BuildingFolder> TickAsync(TestHost host, string connection)
    {
        while (true)
        {
            var building = TestBuildings.Make($"b-{Guid.NewGuid():N}", new(), zones: 2);
            await building.StoreInAsync(connection);
            await host.InvokeAsync("Tick", Timer);
            if (Service.Planning.Scheduling.SlotTimer.SlotOf(DateTimeOffset.UtcNow) == building.FirstSlot())
                return building;
        }
    }
}
