using HvacCloud.Control.Comparison;
using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Tests.Comparison;

public sealed class DcvTuningTests
{
    [Theory]
    [InlineData(ControllerCatalog.Dcv1, 1)]
    [InlineData(ControllerCatalog.Dcv2, 2)]
    public async Task TuneAsync_Benchmark_FindsARateThatJustHoldsCo2(string name, int seed)
    {
        var data = SampleBuildings.Benchmark(seed: seed).Index();
        var rates = await TuneAsync(data, name);

        var tuned = await RunAsync(data, rates);
        var (token, _) = await Loops.RunAsync(data, new() { Controller = ControllerCatalog.Token });
        var leaner = await RunAsync(data, rates with { LsPerPerson = 0.95 * rates.LsPerPerson });

        Assert.True(rates.HoldsCo2);
        Assert.Equal((rates.WorstCo2Ppm, 0), (tuned.WorstCo2Ppm, tuned.Fallbacks));
        Assert.InRange(tuned.DiscomfortKh, 0, 0.3);
        Assert.InRange(leaner.WorstCo2Ppm, DcvTuning.TolerancePpm, token.WorstCo2Ppm);
        Assert.InRange(token.Cost, 0, tuned.Cost);
    }

    [Fact]
    public async Task TuneAsync_MorePeopleThanAnyAirCanServe_SaysThatNoRateHolds()
    {
        var data = SampleBuildings.Benchmark(2, options: new() { Crowding = 5 }).Index();

        var rates = await TuneAsync(data, ControllerCatalog.Dcv1);

        Assert.False(rates.HoldsCo2);
        Assert.StartsWith("No rate lets dcv1 hold CO2.", rates.Describe(DisplayUnits.Si), StringComparison.Ordinal);
    }

    [Fact]
    public async Task TuneAsync_AnotherController_HasNothingToTune() =>
        Assert.Null(await TuneAsync(SampleBuildings.Benchmark().Index(), ControllerCatalog.Tldm));

    private static Task<DcvRates> TuneAsync(BuildingData data, string name) =>
        DcvTuning.TuneAsync(data, new() { Controller = name }, epochs: null, TestContext.Current.CancellationToken);

    private static async Task<RunSummary> RunAsync(BuildingData data, DcvRates rates)
    {
        using var runner = new LocalSolveRunner();
        var loop = new ClosedLoop(data, rates.Apply(runner), new() { Controller = rates.Controller });
        return await loop.RunAsync(loop.CountEpochs(), null, TestContext.Current.CancellationToken);
    }
}
