using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Tests.Tldm;

namespace HvacCloud.Solver.Tests.Baselines;

public sealed class DcvControllerTests
{
    [Theory]
    [InlineData(ControllerCatalog.Dcv1, 0)]
    [InlineData(ControllerCatalog.Dcv2, 0.04)]
    public void Propose_GivenRates_BringsTheNeediestZoneJustItsFreshAir(string name, double lsPerM2)
    {
        var rooms = new Rooms { Occupants = [2, 5, 8], OutdoorC = 32 };
        var freshKgS = rooms.Occupants.Select(count => Air.KgPerLitre * (10 * count + 400 * lsPerM2)).ToArray();

        var first = rooms.PlanBy(new(name) { DcvLsPerPerson = 10 }).Controls[0];

        var unusedShare = Ventilation.UnusedOutdoorAirShare(first.OutdoorAirFraction[0], first.FlowKgS.Sum(), freshKgS.Sum());
        Assert.Equal(freshKgS[2], unusedShare * first.FlowKgS[2], 1e-9);
    }

    [Fact]
    public void Propose_NoRateGiven_HoldsCo2AtItsLimit()
    {
        var plan = new Rooms { Occupants = [9, 9], StartPpm = Rooms.LimitPpm, OutdoorC = 32 }.PlanBy(new(ControllerCatalog.Dcv1));

        Assert.All(plan.Outcomes, outcome => Assert.Equal(Rooms.LimitPpm, outcome.End.Co2Ppm[0], 1.0));
    }

    [Fact]
    public void Propose_EmptyRoomsOverTheLimit_IgnoresTheirCo2() => Assert.Equal(
        0.1, new Rooms { StartPpm = 2000, OutdoorC = 32 }.PlanBy(new(ControllerCatalog.Dcv1)).Controls[0].OutdoorAirFraction[0]);
}
