using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Tests.Tldm;

/// <summary>Closed loops in which one crowded room, its box wide open, drives the damper of all the others.</summary>
public sealed class SteadyLoadTests
{
    [Fact]
    public void Propose_HotDayOnWhichHoldingCo2CostsMoreThanItsPenalty_SettlesTheDamperNearTheOptimum()
    {
        var rooms = new Rooms
        {
            Occupants = [31, .. Enumerable.Repeat(10.0, 19)],
            GainKw = 4.5,
            OutdoorC = 40,
            Dynamics = Dynamics.Continuous,
            Change = (_, room) => room with { AirMassKg = 700 },
        };
        double[] Dampers(string controller) =>
            [.. rooms.Run(controller, epochs: 12).Skip(6).Select(step => step.Controls[0].OutdoorAirFraction[0])];

        var dampers = Dampers(ControllerCatalog.Tldm);

        Assert.InRange(dampers.Max() - dampers.Min(), 0, 0.02);
        Assert.Equal(Dampers(ControllerCatalog.Joint).Average(), dampers.Average(), 0.05);
    }

    [Fact]
    public void Propose_FrostWithTheDamperWideOpen_HeatsNoMoreAirThanTheFloorThenNeeds()
    {
        var rooms = new Rooms
        {
            Occupants = [40, 15, 15],
            GainKw = 1,
            OutdoorC = -10,
            StartPpm = Rooms.LimitPpm,
            LeastDamper = 0.2,
            ReheatKw = 8,
            LsPerPerson = 5,
            Dynamics = Dynamics.Continuous,
            Change = (index, room) => index == 0 ? room : room with { MaxCo2Ppm = 1500 },
        };
        double Cost(string controller) => rooms.Run(controller, epochs: 12).Sum(step => step.Cost());

        var cost = Cost(ControllerCatalog.Tldm);

        Assert.InRange(cost, 0, Cost(ControllerCatalog.Rules));
        Assert.InRange(cost, 0, 1.03 * Cost(ControllerCatalog.Joint));
    }
}
