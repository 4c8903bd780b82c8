using HvacCloud.Control.Comparison;
using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Samples;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats;
using static HvacCloud.Solver.Controllers.ControllerCatalog;

namespace HvacCloud.Control.Tests.Comparison;

/// <summary>What the paper's comparison has to show, on its five-zone benchmark.</summary>
public class ControllerRunTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task RunAsync_Benchmark_TokenIsCheapestAndAloneMissesCo2(int seed)
    {
        var benchmark = SampleBuildings.Benchmark(zones: 5, seed);

        var token = await RunAsync(benchmark, Token);

        Assert.True(token.WorstCo2Ppm > 100);
        Assert.InRange(token.DiscomfortKh, 0, 0.3);
        foreach (var controller in new[] { Tldm, Dcv1, Dcv2, Rules })
            AssertHoldsAndCostsMore(await RunAsync(benchmark, controller), token);
    }

    [Fact]
    public async Task RunAsync_Benchmark_CentralMethodsAgreeAndLieBetweenTokenAndTldm()
    {
        Oracles.Centralized();
        var benchmark = SampleBuildings.Benchmark(zones: 5, seed: 4);

        var (token, tldm) = (await RunAsync(benchmark, Token), await RunAsync(benchmark, Tldm));
        var (centralized, sqp) = (await RunAsync(benchmark, Centralized), await RunAsync(benchmark, Sqp));

        AssertHoldsAndCostsMore(centralized, token);
        AssertHoldsAndCostsMore(sqp, token);
        Assert.InRange(centralized.Cost, 0, 1.005 * tldm.Cost);
        Assert.Equal(centralized.Cost, sqp.Cost, 0.01 * centralized.Cost);
    }

    [Theory]
    [InlineData("benchmark-5")]
    [InlineData("singapore-measured")]
    public async Task RunAsync_ReferenceScenario_CentralizedIsWithinOnePercentOfThePeer(string scenario)
    {
        Oracles.Centralized();
        var peer = PeerResult.Of(scenario);

        var run = await RunAsync(peer.Folder, Centralized);

        Assert.Equal(peer.Cost, run.Cost, 0.01 * peer.Cost);
        Assert.InRange(run.WorstCo2Ppm, 0, 15);
    }

    private static void AssertHoldsAndCostsMore(RunSummary run, RunSummary token)
    {
        Assert.True(run.Cost > token.Cost, $"{run}");
        Assert.True(run is { WorstCo2Ppm: <= 15, DiscomfortKh: <= 0.3 }, $"{run}");
    }

    private static async Task<RunSummary> RunAsync(BuildingFolder building, string controller)
    {
        var data = BuildingData.Index(building.Config, building.Tables);
        var run = await ControllerRun.RunAsync(data, controller, epochs: null, () => { }, TestContext.Current.CancellationToken);
        Assert.Equal((48, 0), (run.Epochs.Count, run.Summary.Fallbacks));
        return run.Summary;
    }
}
