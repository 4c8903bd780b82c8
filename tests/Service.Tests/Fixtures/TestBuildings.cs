using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Controllers;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace HvacCloud.Service.Tests.Fixtures;

/// <summary>Sample buildings whose first measurement is in the current slot, and the plans that they should get.</summary>
internal static class TestBuildings
{
    public static Instant CurrentSlot => ServiceSlots.Of(SystemClock.Instance.GetCurrentInstant());

    public static BuildingFolder Make(
        string id, ControlSettings control, int zones = 3, string ahu = "ahu", Instant? start = null)
    {
        var folder = SampleBuildings.Benchmark(zones, seed: 1, new() { Id = id, Start = start ?? CurrentSlot });
        var model = folder.Config.Model with { Ahus = [folder.Config.Model.Ahus[0] with { Id = ahu }] };
        return folder with { Config = folder.Config with { Model = model, Control = control } };
    }

    public static Instant FirstSlot(this BuildingFolder folder) => folder.Tables[MeasurementTable.Schema][0].Time;

    public static SlotRequest FirstRequest(this BuildingFolder folder) =>
        new(BuildingData.Index(folder.Config, folder.Tables), folder.FirstSlot());

    /// <summary>The stores of an account, to look at or fill behind the service's back.</summary>
    public static ServiceProvider Stores(string connection) => new ServiceCollection()
        .AddHvacStorage(StorageAccount.FromConnectionString(connection), new ConfigurationBuilder().Build())
        .BuildServiceProvider();

    public static async Task<BuildingRef> StoreInAsync(this BuildingFolder folder, string connection)
    {
        await using var stores = Stores(connection);
        var cancellation = TestContext.Current.CancellationToken;
        var building = await stores.GetRequiredService<BuildingStore>().PutAsync(folder.Config, cancellation);
        foreach (var table in TableSchema.All)
            await stores.GetRequiredService<RowStore>().MergeAsync(building, table, folder.Tables[table], cancellation);
        return building.Ref;
    }

    /// <summary>Asserts that a plan is the one that threads make from the folder itself, in the same rounds.</summary>
    public static async Task AssertIsLocalPlanAsync(this BuildingFolder folder, Plan plan, IController? controller = null)
    {
        using var local = new LocalSolveRunner
        {
            CreateController = settings => controller ?? ControllerCatalog.Create(settings),
        };
        var (expected, _) = await SlotPlanner.PlanAsync(
            folder.FirstRequest(), local, SystemClock.Instance, CancellationToken.None);

        Assert.True(plan.Status != PlanStatus.Failed, plan.Warnings is [var why, ..] ? why.Message : "");
        Assert.Equal((expected.Status, expected.Rounds, expected.Cost), (plan.Status, plan.Rounds, plan.Cost));
        Assert.Equal(expected.Steps.SelectMany(step => step.Zones), plan.Steps.SelectMany(step => step.Zones));
    }
}
