using HvacCloud.Control.Tests.Fixtures;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Tests.ClosedLoops;

public sealed class JointDayTests
{
    [Fact]
    public Task RunAsync_EveryReferenceScenario_IsWithinOnePercentOfIpopt() => Assert.AllAsync(PeerResult.ReadAll(), async peer =>
    {
        var (summary, _) = await Loops.RunAsync(peer.Folder.Index(), new() { Controller = ControllerCatalog.Joint });

        Assert.InRange(summary.Cost, 0.99 * peer.Cost, 1.01 * peer.Cost);
        Assert.InRange(summary.DiscomfortKh, 0, 1.1 * peer.DiscomfortKh + 0.05);
        Assert.InRange(summary.Co2ExcessPpmh, 0, 1.1 * peer.Co2ExcessPpmh + 2);
        Assert.InRange(summary.WorstVentilationLs, 0, 1);
        Assert.InRange(summary.Rounds, 1, 50);
        Assert.Equal(0, summary.Fallbacks);
    });
}
