using HvacCloud.Solver.Controllers;

namespace HvacCloud.Solver.Tests.Tldm;

/// <summary>Days on which the paper's own rules go wrong. The optimum is `joint`, which its own tests hold to IPOPT.</summary>
public sealed class RandomDayTests
{
    [Theory]
    [InlineData(7)]
    [InlineData(16)]
    [InlineData(24)]
    [InlineData(30)]
    [InlineData(47)]
    public void Propose_CrowdsInColdWeather_HeatsLittleMoreOutdoorAirThanTheOptimum(int seed) => AssertNearOptimum(seed);

    [Theory]
    [InlineData(5)]
    [InlineData(8)]
    [InlineData(45)]
    public void Propose_VentilationFloorThatNeedsHeatOrAFullAhu_PlansAheadForIt(int seed) => AssertNearOptimum(seed);

    [Theory]
    [InlineData(18)]
    [InlineData(35)]
    [InlineData(49)]
    public void Propose_BoxTooSmallToHeatItsZone_HasTheNeighboursHelp(int seed) => AssertNearOptimum(seed);

    /// <summary>Seeds 0 to 199 of these days are the sample that docs/method.md quotes.</summary>
    private static void AssertNearOptimum(int seed)
    {
        var day = RandomBuildings.Make(seed, zones: 3 + seed % 5, ahus: 1 + seed % 7 / 5);
        var (optimum, _) = day.Run(ControllerCatalog.Create(new(ControllerCatalog.Joint)));

        var (score, rounds) = day.Run(ControllerCatalog.Create(new(ControllerCatalog.Tldm)));

        Assert.InRange(score.Cost, 0, 1.12 * optimum.Cost);
        Assert.InRange(score.DiscomfortKh, 0, 1.1 * optimum.DiscomfortKh + 0.3);
        Assert.InRange(score.Co2ExcessPpmh, 0, 1.1 * optimum.Co2ExcessPpmh + 10);
        Assert.InRange(rounds, 1, 30);
    }
}
