using System.Net;
using HvacCloud.FaultyHost;
using HvacCloud.Formats;
using HvacCloud.Service.Tests.Fixtures;

namespace HvacCloud.Cli.Tests.SelfHost;

/// <summary>The worker or its storage goes away while a solve stands in its third round.</summary>
public class CrashTests
{
    [Fact]
    public async Task Solve_WorkerKilled_GoesOnAfterARestartToTheSamePlan()
    {
        var connection = await TestStorage.NewAccountAsync();
        var building = await StoreAsync(connection, deadlineSeconds: 600);
        var location = await KillInMidSolveAsync(connection, building);

        using var restarted = await ServiceProcess.FaultyAsync(connection, sound: true);

        await AssertPlannedOnceAsync(restarted, building, location);
    }

    [Fact]
    public async Task Solve_NewProtocolDeployed_IsStartedAfreshInTheNewHub()
    {
        var connection = await TestStorage.NewAccountAsync();
        var building = await StoreAsync(connection, deadlineSeconds: 6);
        var location = await KillInMidSolveAsync(connection, building);

        using var deployed = await ServiceProcess.FaultyAsync(connection, sound: true, taskHub: "HvacPlansNext");

        await AssertPlannedOnceAsync(deployed, building, location);
    }

    [Fact]
    public async Task Solve_StorageCutForAWhile_EndsInTheSamePlan()
    {
        var connection = await TestStorage.NewAccountAsync();
        var building = await StoreAsync(connection, deadlineSeconds: 600);
        using var proxy = new StorageProxy(connection);
        using var service = await ServiceProcess.FaultyAsync(proxy.Connection);
        var location = await service.Client.RequestAsync(building);
        await service.WaitForLineAsync(Faults.Hanging);

        // Until the engine has failed both to report the activities and to hand them back.
        proxy.Cut();
        await service.EndFaultsAsync();
        using var meanwhile = await service.Client.Http.GetAsync(location, TestContext.Current.CancellationToken);
        await service.WaitForLineAsync("Restarting the durable worker failed");
        proxy.Restore();

        Assert.Equal(HttpStatusCode.ServiceUnavailable, meanwhile.StatusCode);
        await AssertPlannedOnceAsync(service, building, location);
        Assert.DoesNotContain(connection.Split("AccountKey=")[1].Split(';')[0], service.Output);
    }

    private static async Task<BuildingFolder> StoreAsync(string connection, double deadlineSeconds)
    {
        var building = TestBuildings.Make("struck", new() { DeadlineSeconds = deadlineSeconds }, ahu: Faults.Hangs);
        await building.StoreInAsync(connection);
        return building;
    }

    private static async Task<Uri> KillInMidSolveAsync(string connection, BuildingFolder building)
    {
        using var service = await ServiceProcess.FaultyAsync(connection);
        var location = await service.Client.RequestAsync(building);
        await service.WaitForLineAsync(Faults.Hanging);
        Assert.Null(await service.Client.FindPlanAsync(location));
        service.Kill();
        return location;
    }

    private static async Task AssertPlannedOnceAsync(ServiceProcess service, BuildingFolder building, Uri location)
    {
        await building.AssertIsLocalPlanAsync(await service.Client.WaitForPlanAsync(location), new ProbeController());
        Assert.Single(await service.Client.ListAsync(building, "plans"));
        Assert.Equal(building.Config.Model.Zones.Count, (await service.Client.ListAsync(building, "measurements")).Length);
    }
}
