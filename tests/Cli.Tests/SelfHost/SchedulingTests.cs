using Azure.Data.Tables;
using Azure.Storage.Blobs;
using HvacCloud.Control;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.SelfHost;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using NodaTime;
using NodaTime.Extensions;

namespace HvacCloud.Cli.Tests.SelfHost;

/// <summary>Exactly one plan for each building and slot, however it is asked for.</summary>
public class SchedulingTests
{
    private static readonly ControlSettings Rules = new() { Controller = ControllerCatalog.Rules };

    // Far from the present, so that the host's own timer never meets it.
    private static readonly Instant Slot = Instant.FromUtc(2026, 7, 1, 10, 0);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Request_TwelveAtOnceAndAgainAfterwards_GivesOnePlan()
    {
        await using var service = await HostedService.StartAsync();
        var building = TestBuildings.Make("one", Rules);
        await building.StoreInAsync(service.Connection);

        var plans = await Task.WhenAll(Enumerable.Range(0, 12).Select(_ => service.Client.PlanAsync(building)));
        var again = await service.Client.PlanAsync(building);

        await building.AssertIsLocalPlanAsync(again);
        Assert.All(plans, plan => Assert.Equal(again.CreatedAt, plan.CreatedAt));
        Assert.Single(await service.Client.ListAsync(building, "plans"));
        await Patiently.UntilAsync("the plan to be counted", () => Task.FromResult(service.Count("hvac.plans") > 0));
        Assert.Equal(1, service.Count("hvac.plans"));
    }

    [Fact]
    public async Task Request_DroppedWhileTheBuildingWasOff_IsNotPendingForEver()
    {
        await using var service = await HostedService.StartAsync();
        var stored = await TestBuildings.Make("one", Rules with { Mode = ControlMode.Off }).StoreInAsync(service.Connection);
        await service.Get<PlanStore>().RecordRequestAsync(stored, Slot, preview: false, Slot, Cancellation);
        var message = new PlanRequest("one", Slot.ToDateTimeOffset(), DateTimeOffset.UtcNow).ToJson();

        await service.Get<PlanStarter>().HandleAsync(message, service.Get<DurableEngine>(), Cancellation);
        await TestBuildings.Make("one", Rules).StoreInAsync(service.Connection);

        using var answer = await service.Client.Http.GetAsync($"/api/buildings/one/plans/{Slot}", Cancellation);
        Assert.Equal(404, (int)answer.StatusCode);
    }

    [Fact]
    public async Task Orchestration_RunTwiceDespiteItsId_LeavesTheFirstPlanStanding()
    {
        await using var service = await HostedService.StartAsync();
        var building = TestBuildings.Make("one", Rules, start: Slot);
        var stored = await building.StoreInAsync(service.Connection);
        var (engine, starter) = (service.Get<DurableEngine>(), service.Get<PlanStarter>());
        var message = new PlanRequest("one", Slot.ToDateTimeOffset(), DateTimeOffset.UtcNow).ToJson();
        await Task.WhenAll(
            starter.HandleAsync(message, engine, Cancellation), starter.HandleAsync(message, engine, Cancellation));
        var first = await WaitForPlanAsync(service, stored);

        var order = new PlanOrder(stored, Slot.ToDateTimeOffset(), new Deadline(DateTimeOffset.UtcNow, 600), null);
        await engine.StartAsync(Protocol.PlanSlot, "another-id", order, Cancellation);
        await Patiently.GetAsync("the second run", () => engine.FindEndAsync("another-id"));

        Assert.Equal(first.CreatedAt, (await WaitForPlanAsync(service, stored)).CreatedAt);
        Assert.True(service.Count(Protocol.StorePlan) >= 2);
        Assert.Equal(1, service.Count("hvac.plans"));
    }

    [Fact]
    public async Task Tick_EarlyTwiceAndLate_PlansReadyBuildingsOnceAndSkipsTheRest()
    {
        await using var service = await HostedService.StartAsync(new() { [PlanningSettings.TimerSetting] = "on" });
        var ready = TestBuildings.Make("ready", Rules, start: Slot);
        var off = TestBuildings.Make("off", Rules with { Mode = ControlMode.Off }, start: Slot);
        var empty = TestBuildings.Make("empty", Rules, start: Slot);
        var stored = await ready.StoreInAsync(service.Connection);
        await off.StoreInAsync(service.Connection);
        await service.Get<BuildingStore>().PutAsync(empty.Config, Cancellation);

        foreach (var lateSeconds in new[] { -0.002, 0, 0, 600 })
            await service.Get<SlotTimer>().TickAsync(Slot.ToDateTimeOffset().AddSeconds(lateSeconds), Cancellation);

        await ready.AssertIsLocalPlanAsync(await WaitForPlanAsync(service, stored));
        Assert.Single(await service.Client.ListAsync(ready, "plans?from=2026-07-01T00:00Z&to=2026-07-02T00:00Z"));
        Assert.Empty(await service.Client.ListAsync(off, "plans"));
        Assert.Empty(await service.Client.ListAsync(empty, "plans"));
    }

    [Fact]
    public async Task Request_FoundOnlyAfterItsDeadline_GetsAFailedPlan()
    {
        await using var service = await HostedService.StartAsync();
        var stored = await TestBuildings.Make("late", Rules, start: Slot).StoreInAsync(service.Connection);

        var request = new PlanRequest("late", Slot.ToDateTimeOffset(), DateTimeOffset.UtcNow.AddMinutes(-11));
        await service.Get<PlanQueue>().SendAsync(request, TimeSpan.Zero, Cancellation);

        var plan = await WaitForPlanAsync(service, stored);
        Assert.Equal((PlanStatus.Failed, WarningCodes.DeadlinePassed), (plan.Status, plan.Warnings[0].Code));
    }

    [Fact]
    public async Task Housekeeping_PastTheRetention_PurgesHistoriesAndInputsButNotThePlan()
    {
        await using var service = await HostedService.StartAsync();
        var building = TestBuildings.Make("one", Rules, start: Slot);
        var order = new PlanOrder(await building.StoreInAsync(service.Connection), Slot.ToDateTimeOffset(), null, null);
        await service.Client.PlanAsync(building);
        var engine = service.Get<DurableEngine>();
        await Patiently.GetAsync("the run to end", () => engine.FindEndAsync(order.InstanceId));

        await service.Get<Housekeeping>().RunAsync(DateTimeOffset.UtcNow.AddMinutes(45), engine, Cancellation);
        var before = await CountLeftoversAsync(service.Connection);
        await service.Get<Housekeeping>().RunAsync(DateTimeOffset.UtcNow.AddMinutes(75), engine, Cancellation);

        Assert.True(before is ( > 0, > 0), $"{before} were left within the retention.");
        Assert.Equal((0, 0), await CountLeftoversAsync(service.Connection));
        Assert.Single(await service.Client.ListAsync(building, "plans"));
    }

    [Fact]
    public async Task Alert_WebhookThatNeverAnswers_IsCalledByTheTimerAndHoldsUpNoPlan()
    {
        var called = new TaskCompletionSource<string>();
        await using var webhook = await LoopbackServer.StartAsync(async context =>
        {
            using var body = new StreamReader(context.Request.Body);
            called.TrySetResult(await body.ReadToEndAsync());
            await Task.Delay(Timeout.Infinite, context.RequestAborted);
        });
        var time = new FakeTimeProvider(Slot.ToDateTimeOffset());
        await using var service = await HostedService.StartAsync(
            new() { ["HVAC_ALERT_URL"] = webhook.Urls.Single() },
            services => services.AddSingleton<TimeProvider>(time).AddSingleton(time.ToClock()));
        await service.Get<BuildingStore>().PutAsync(TestBuildings.Make("silent", Rules).Config, Cancellation);

        await Patiently.UntilAsync("the alert", () =>
        {
            if (!called.Task.IsCompleted)
                time.Advance(TimeSpan.FromSeconds(5));
            return Task.FromResult(called.Task.IsCompleted);
        });
        var building = TestBuildings.Make("one", Rules, start: Slot);
        await building.StoreInAsync(service.Connection);

        await building.AssertIsLocalPlanAsync(await service.Client.PlanAsync(building));
        Assert.StartsWith("""{"building":"silent","health":"down","faults":[""", await called.Task);
    }

    private static Task<Plan> WaitForPlanAsync(HostedService service, BuildingRef building) =>
        Patiently.GetAsync("the plan", () => service.Get<PlanStore>().FindAsync(building, Slot, Cancellation));

    private static async Task<(int HistoryRows, int Blobs)> CountLeftoversAsync(string connection) => (
        await new TableClient(connection, $"{Protocol.TaskHub}History").QueryAsync<TableEntity>().CountAsync(Cancellation),
        await new BlobContainerClient(connection, StorageNames.Runs).GetBlobsAsync().CountAsync(Cancellation));
}
