using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Tests.Tldm;

namespace HvacCloud.Solver.Tests.Baselines;

public sealed class TokenControllerTests
{
    private static readonly ControllerSettings Settings = new(ControllerCatalog.Token);

    [Fact]
    public void Propose_CrowdedRooms_HoldsTheBandAndLeavesTheDamperShut()
    {
        var plan = new Rooms { Occupants = [12, 12], StartPpm = 790 }.PlanBy(Settings);

        Assert.All(plan.Controls, step => Assert.Equal(0.1, step.OutdoorAirFraction[0]));
        Assert.InRange(Rooms.Misses(plan).Max(miss => miss.TempK), 0, 0.01);
        Assert.InRange(plan.MissAt(0, 0).Co2Ppm, 10, double.MaxValue);
    }

    [Fact]
    public void Propose_PriceAboutToTriple_BuysCoolingAheadAsCheaplyAsIpopt()
    {
        var rooms = new Rooms { OutdoorC = 32, Price = step => step < 4 ? 0.1 : 0.3 };
        var plan = rooms.PlanBy(Settings);
        Assert.Equal(Rooms.BottomC, plan.Outcomes[3].End.TempC[0], 0.05);

        Oracles.Centralized();
        Assert.InRange(plan.Objective() / rooms.PlanBy(new(ControllerCatalog.Centralized)).Objective(), 0.999, 1.005);
    }
}
