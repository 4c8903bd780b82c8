using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Samples;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Tests.ClosedLoops;

/// <summary>What `tldm` gives up against the optimum, over whole days.</summary>
public sealed class TldmDayTests
{
    [Fact]
    public async Task RunAsync_TheAuthorsOwnDay_CostsNoMoreThanTheirRun()
    {
        var summary = await RunAsync(PeerResult.Of("authors-20").Folder.Index(), ControllerCatalog.Tldm);

        Assert.InRange(summary.Cost, 0, 562.29);
        Assert.InRange(summary.WorstTempK, 0, 0.05);
        Assert.InRange(summary.WorstCo2Ppm, 0, 5);
    }

    [Fact]
    public Task RunAsync_EveryReferenceScenario_StaysNearIpopt() => Assert.AllAsync(
        PeerResult.ReadAll(), peer => AssertNearAsync(peer.Folder.Index(), peer.Cost, peer.DiscomfortKh, peer.Co2ExcessPpmh));

    /// <summary>The optimum here is `joint`, which its own tests hold to IPOPT.</summary>
    [Theory]
    [InlineData(5, 0.8, 1, false)]
    [InlineData(12, 0.8, 1, false)]
    [InlineData(7, 0.8, 1, true)]
    [InlineData(6, 0.5, 1, false)]
    [InlineData(4, 0.8, 1.5, false)]
    [InlineData(3, 0.8, 2.2, true)]
    public async Task RunAsync_OtherBenchmarks_StayNearTheOptimum(int zones, double capacity, double crowding, bool continuous)
    {
        var dynamics = continuous ? Dynamics.Continuous : Dynamics.ForwardEuler;
        var options = new BenchmarkOptions { Capacity = capacity, Crowding = crowding, Dynamics = dynamics };
        var data = SampleBuildings.Benchmark(zones, seed: zones, options).Index();

        var optimum = await RunAsync(data, ControllerCatalog.Joint);

        await AssertNearAsync(data, optimum.Cost, optimum.DiscomfortKh, optimum.Co2ExcessPpmh);
    }

    private static async Task AssertNearAsync(BuildingData data, double cost, double discomfortKh, double co2ExcessPpmh)
    {
        var (costRatio, extraKh, rounds) =
            data.Config.Model.Dynamics == Dynamics.ForwardEuler ? (1.06, 0.2, 30) : (1.12, 0.3, 60);

        var summary = await RunAsync(data, ControllerCatalog.Tldm);

        Assert.InRange(summary.Cost, 0, costRatio * cost);
        Assert.InRange(summary.DiscomfortKh, 0, 1.1 * discomfortKh + extraKh);
        Assert.InRange(summary.Co2ExcessPpmh, 0, 1.1 * co2ExcessPpmh + 10);
        Assert.InRange(summary.WorstVentilationLs, 0, 1);
        Assert.InRange(summary.Rounds, 1, rounds);
        Assert.Equal(0, summary.Fallbacks);
    }

    private static async Task<RunSummary> RunAsync(BuildingData data, string controller) =>
        (await Loops.RunAsync(data, new() { Controller = controller })).Summary;
}
