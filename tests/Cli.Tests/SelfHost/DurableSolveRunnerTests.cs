using Azure.Data.Tables;
using Azure.Storage.Blobs;
using HvacCloud.Control.Planning;
using HvacCloud.FaultyHost;
using HvacCloud.Formats;
using HvacCloud.SelfHost;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Tests.Fixtures;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Cli.Tests.SelfHost;

public class DurableSolveRunnerTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(1, 5)]
    [InlineData(2, 3)]
    [InlineData(9, 1)]
    [InlineData(0, 0)]
    public async Task SolveAsync_AnyBatchSize_GivesTheLocalPlanFromOneActivityABatchAndRound(int zonesPerActivity, int batches)
    {
        var connection = await TestStorage.NewAccountAsync();

        await AssertLocalPlanAsync(connection, TestBuildings.Make("b", new(), zones: 5), zonesPerActivity, new ProbeController());

        // The engine's own record, and no counter of ours, says what ran.
        var history = await ReadHistoryAsync(connection);
        Assert.Equal(4 * batches, history.Count(row => row.GetString("Name") == Protocol.SolveZones));
        Assert.False(await new BlobContainerClient(connection, StorageNames.Slots).ExistsAsync(Cancellation));
    }

    [Theory]
    [InlineData(ControllerCatalog.Tldm)]
    [InlineData(ControllerCatalog.Joint)]
    [InlineData(ControllerCatalog.Rules)]
    public async Task SolveAsync_RealController_GivesTheLocalPlanInTheSameRounds(string controller)
    {
        var building = TestBuildings.Make("b", new() { Controller = controller }, zones: 3);

        await AssertLocalPlanAsync(await TestStorage.NewAccountAsync(), building, zonesPerActivity: 1, probe: null);
    }

    /// <summary>
    /// The gather's input grows in steps of about 4 KB, past each size at which a queue, a table or a payload gives way.
    /// </summary>
    [Fact]
    public async Task SolveAsync_EveryMessageSize_GivesTheLocalPlan()
    {
        var connection = await TestStorage.NewAccountAsync();
        int[] widths = [.. Enumerable.Range(1, 16).Select(step => 64 * step), 1025, 20_000];
        var probes = widths.ToDictionary(width => $"{width}", width => new ProbeController { Width = width, RoundsPerStage = 1 });
        await using var runner = await StartAsync(connection, zonesPerActivity: 1, settings => probes[settings.Name]);

        await Parallel.ForEachAsync(probes, new ParallelOptions { MaxDegreeOfParallelism = 6 }, async (probe, _) =>
            await AssertLocalPlanAsync(runner, TestBuildings.Make("b", new() { Controller = probe.Key }, zones: 6), probe.Value));

        var blobs =
            new BlobContainerClient(connection, DurableSolveRunner.RunsContainer).GetBlobsAsync(cancellationToken: Cancellation);
        Assert.DoesNotContain(await blobs.ToListAsync(Cancellation), blob => blob.Name.Contains("scratch"));
    }

    [Theory]
    [InlineData(130, 1)]
    [InlineData(20, 6)]
    public async Task SolveAsync_WideRoundsOrLongStages_KeepEveryHistoryShort(int zones, int roundsPerStage)
    {
        var connection = await TestStorage.NewAccountAsync();

        var probe = new ProbeController { RoundsPerStage = roundsPerStage };
        await AssertLocalPlanAsync(connection, TestBuildings.Make("b", new(), zones), zonesPerActivity: 1, probe);

        var scheduled = (await ReadHistoryAsync(connection)).Where(row => row.GetString("EventType") == "TaskScheduled");
        var longest = scheduled.CountBy(row => (row.PartitionKey, row.GetString("ExecutionId"))).Max(history => history.Value);
        Assert.InRange(longest, 1, StageOrchestration.ActivitiesPerHistory + 21);
    }

    [Fact]
    public async Task SolveAsync_StorageGoesAway_SaysSo()
    {
        using var proxy = new StorageProxy(await TestStorage.NewAccountAsync());
        var probe = new ProbeController { OnZones = (_, _, _) => proxy.Cut() };

        var failure = await Assert.ThrowsAsync<RunnerUnavailableException>(
            () => AssertLocalPlanAsync(proxy.Connection, TestBuildings.Make("b", new()), zonesPerActivity: 1, probe));

        Assert.Contains("cannot be reached", failure.Message);
    }

    private static Task<DurableSolveRunner> StartAsync(string connection, int zonesPerActivity, ControllerFactory controllers) =>
        DurableSolveRunner.StartAsync(
            connection, zonesPerActivity, _ => { }, Cancellation, services => services.AddSingleton(controllers));

    private static async Task AssertLocalPlanAsync(
        string connection, BuildingFolder building, int zonesPerActivity, IController? probe)
    {
        await using var runner = await StartAsync(
            connection, zonesPerActivity, settings => probe ?? ControllerCatalog.Create(settings));
        await AssertLocalPlanAsync(runner, building, probe);
    }

    private static async Task AssertLocalPlanAsync(DurableSolveRunner runner, BuildingFolder building, IController? probe)
    {
        var (plan, _) = await SlotPlanner.PlanAsync(building.FirstRequest(), runner, SystemClock.Instance, Cancellation);
        await building.AssertIsLocalPlanAsync(plan, probe);
    }

    private static ValueTask<List<TableEntity>> ReadHistoryAsync(string connection) =>
        new TableClient(connection, $"{DurableSolveRunner.TaskHub}History").QueryAsync<TableEntity>().ToListAsync(Cancellation);
}
