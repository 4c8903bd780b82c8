using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Formats;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Tests.ClosedLoops;

public sealed class ReferenceLoopTests
{
    /// <summary>The bounds are what IPOPT reaches on these days with a plain estimate of the loads.</summary>
    [Theory]
    [InlineData("office-miami-july", 0.60, 2.9, 19.25)]
    [InlineData("singapore-measured", 0.28, 11.5, 11.03)]
    public async Task RunAsync_DayThatWentOtherwise_DoesAsWellAsIpoptWithAPlainEstimate(
        string name, double kh, double ppmh, double cost)
    {
        var options =
            new LoopOptions { Controller = ControllerCatalog.Joint, Plant = Read(Repository.Reference("actual", name)) };

        var (summary, epochs) = await Loops.RunAsync(Read(Repository.Reference("scenarios", name)), options);

        Assert.InRange(summary.DiscomfortKh, 0, kh);
        Assert.InRange(summary.Co2ExcessPpmh, 0, ppmh);
        Assert.InRange(summary.Cost, 0, 1.03 * cost);
        Assert.Empty(epochs.SelectMany(epoch => epoch.Plan.Warnings));
    }

    [Fact]
    public async Task RunAsync_EveryScenarioThroughNoisySensors_RaisesNoAlarm()
    {
        foreach (var path in Directory.GetDirectories(Repository.Reference("scenarios")))
        {
            var sensors = Loops.NoisySensors(1, noiseK: 0.05, stepK: 0.1, noisePpm: 10, stepPpm: 1);
            var (_, epochs) = await Loops.RunAsync(Read(path), new() { Controller = ControllerCatalog.Rules, Sensors = sensors });
            Assert.Empty(epochs.SelectMany(epoch => epoch.Plan.Warnings).Select(warning => $"{path}: {warning.Message}"));
        }
    }

    private static BuildingData Read(string path) => BuildingFolder.Read(path).Index();
}
