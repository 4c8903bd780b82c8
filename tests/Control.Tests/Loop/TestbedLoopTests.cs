using HvacCloud.Control.Loop;
using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Tests.ClosedLoops;

/// <summary>Learning, planning and setpoints together, on a building that is not the controller's model.</summary>
public class TestbedLoopTests
{
    private static readonly TestbedOptions Small = new() { Zones = 3, HistoryDays = 14 };

    [Fact]
    public async Task Joint_OnEnergyPricesAlone_CostsLessThanEitherSetOfRules()
    {
        var (own, rules, joint) = await CompareAsync(Small with { EnergyOnly = true });

        Assert.InRange(joint.HvacCost / Math.Min(own.HvacCost, rules.HvacCost), 0, 0.98);
    }

    [Fact]
    public async Task Joint_UnderDemandCharges_LowersThePeakAndTheBill()
    {
        var (own, rules, joint) = await CompareAsync(Small);

        Assert.InRange(joint.PeakElectricKw / Math.Min(own.PeakElectricKw, rules.PeakElectricKw), 0, 0.98);
        Assert.InRange(joint.HvacCost / Math.Min(own.HvacCost, rules.HvacCost), 0, 0.95);
    }

    [Fact]
    public async Task Joint_InWinter_BurnsLessGasThanEitherSetOfRules()
    {
        var (own, rules, joint) = await CompareAsync(Small.In(1) with { EnergyOnly = true });

        Assert.InRange(joint.GasKwh / Math.Min(own.GasKwh, rules.GasKwh), 0, 0.95);
        Assert.InRange(joint.HvacCost / Math.Min(own.HvacCost, rules.HvacCost), 0, 0.98);
    }

    /// <summary>Two working days, in which <c>joint</c> must serve the rooms as well as <c>rules</c> does.</summary>
    private static async Task<(TestbedScore Own, TestbedScore Rules, TestbedScore Joint)> CompareAsync(TestbedOptions options)
    {
        var scores = await TestbedLoop.CompareAsync(
            options, [TestbedLoop.Own, ControllerCatalog.Rules, ControllerCatalog.Joint], days: 2, () => { },
            TestContext.Current.CancellationToken);

        var (own, rules, joint) = (scores[0], scores[1], scores[2]);
        Assert.Equal(0, joint.ReleasedSlots);
        Assert.InRange(joint.DiscomfortKh, 0, rules.DiscomfortKh + 0.1);
        Assert.InRange(joint.Co2ExcessPpmh, 0, rules.Co2ExcessPpmh + 5);
        Assert.InRange(joint.HumidHours, 0, rules.HumidHours + 0.25);
        Assert.InRange(joint.OutdoorAirShortHours, 0, rules.OutdoorAirShortHours + 0.1);
        return (own, rules, joint);
    }
}
