using Azure.Storage.Queues;
using HvacCloud.Control;
using HvacCloud.FaultyHost;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using NodaTime;

namespace HvacCloud.Cli.Tests.SelfHost;

/// <summary>Activities and messages go wrong within a worker that lives on.</summary>
public class FaultTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Solve_ActivityThrows_IsRetriedAndThenFailsThatSlotAlone()
    {
        var connection = await TestStorage.NewAccountAsync();
        var broken = await StoreAsync(connection, "broken", Faults.Throws, new());
        var brokenWhole = await StoreAsync(connection, "broken-whole", Faults.Throws, new() { ZonesPerActivity = 0 });
        var flaky = await StoreAsync(connection, "flaky", Faults.ThrowsOnce, new());
        using var service = await ServiceProcess.FaultyAsync(connection);

        var plans = await Task.WhenAll(
            new[] { broken, brokenWhole, flaky }.Select(building => service.Client.PlanAsync(building)));

        Assert.All(plans[..2], plan =>
        {
            AssertFailed(plan, WarningCodes.ControllerFailed);
            Assert.Matches("^Planning failed: Broken x{1,300}…$", plan.Warnings[0].Message);
        });
        await flaky.AssertIsLocalPlanAsync(plans[2], new ProbeController());

        await service.EndFaultsAsync();
        var next = await service.Client.PlanAsync(broken, broken.FirstSlot() + Duration.FromMinutes(30));
        Assert.Equal((broken.Config.Control.Controller, 4), (next.Controller, next.Rounds));
    }

    [Fact]
    public async Task Solve_ActivityHangs_EndsByItsDeadlineAndHoldsUpNoOtherBuilding()
    {
        var connection = await TestStorage.NewAccountAsync();
        var hung = await StoreAsync(connection, "hung", Faults.Hangs, new() { DeadlineSeconds = 600 });
        var hungWhole = await StoreAsync(
            connection, "hung-whole", Faults.Hangs, new() { DeadlineSeconds = 300, ZonesPerActivity = 0 }, zones: 2);
        var hungLong = await StoreAsync(connection, "hung-long", Faults.Hangs, new() { DeadlineSeconds = 900 }, zones: 6);
        var sound = await StoreAsync(connection, "sound", "ahu", new());
        using var service = await ServiceProcess.FaultyAsync(connection);
        var locations = await Task.WhenAll(
            new[] { hung, hungWhole, hungLong }.Select(building => service.Client.RequestAsync(building)));
        foreach (var zones in new[] { 2, 3, 6 })
            await service.WaitForLineAsync($"{Faults.Hanging} Its building has {zones}.");

        var soundPlan = await service.Client.PlanAsync(sound);
        await service.AdvanceClockAsync(seconds: 575);
        var plans = await Task.WhenAll(locations[..2].Select(service.Client.WaitForPlanAsync));

        await sound.AssertIsLocalPlanAsync(soundPlan, new ProbeController());
        Assert.Equal((PlanStatus.Stopped, Faults.SoundRounds, 10), (plans[0].Status, plans[0].Rounds, plans[0].Steps.Count));
        AssertFailed(plans[1], WarningCodes.DeadlinePassed);
        Assert.Null(await service.Client.FindPlanAsync(locations[2]));
    }

    [Fact]
    public async Task Queue_UnreadableMessages_AreSetAsideAndTheRestGoesOn()
    {
        var connection = await TestStorage.NewAccountAsync();
        var building = await StoreAsync(connection, "sound", "ahu", new() { ZonesPerActivity = 0 });
        var raw = new QueueClient(connection, StorageNames.PlanQueue);
        await raw.CreateAsync(cancellationToken: Cancellation);
        string[] unreadable = ["not Base64!", "/w==", Encode("{"), Encode("null"), Encode("""{"buildingId":"sound"}""")];
        foreach (var text in unreadable)
            await raw.SendMessageAsync(text, Cancellation);
        using var service = await ServiceProcess.FaultyAsync(connection);

        await building.AssertIsLocalPlanAsync(await service.Client.PlanAsync(building), new ProbeController());

        var poison = new QueueClient(connection, PlanQueue.PoisonQueue);
        await Patiently.UntilAsync("the messages to be set aside", async () =>
            (await poison.GetPropertiesAsync(Cancellation)).Value.ApproximateMessagesCount >= unreadable.Length);
    }

    private static string Encode(string text) => Convert.ToBase64String(BinaryData.FromString(text));

    private static void AssertFailed(Plan plan, string code)
    {
        Assert.Equal((PlanStatus.Failed, code), (plan.Status, plan.Warnings[0].Code));
        Assert.Empty(plan.Steps);
    }

    private static async Task<BuildingFolder> StoreAsync(
        string connection, string id, string fault, ControlSettings control, int zones = 3)
    {
        var building = TestBuildings.Make(id, control, zones, fault);
        await building.StoreInAsync(connection);
        return building;
    }
}
