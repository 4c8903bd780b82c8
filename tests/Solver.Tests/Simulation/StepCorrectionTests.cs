using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tests.Baselines;

namespace HvacCloud.Solver.Tests.Simulation;

public sealed class StepCorrectionTests
{
    [Fact]
    public void Apply_TooLittleCooling_EndsAtTheTopOfTheBand()
    {
        var plan = Corrected(new OneRoom(), new([0.1], [0], [0.1]));

        // At 24 °C the room takes in 3 kW, and each kg/s carries 10.12 kW away.
        Assert.Equal(3 / 10.12, plan.Controls[0].FlowKgS[0], 1e-3);
    }

    [Fact]
    public void Apply_StuffyAtTheBottomOfTheBand_OpensTheDamper()
    {
        var room = new OneRoom { TempC = 21, Co2Ppm = 1000, Loads = new(Occupants: 12, GainKw: 2, 21, 24) };

        var plan = Corrected(room, new([0.46], [0], [0.2]));

        Assert.InRange(plan.MissAt(0, 0).PenaltyPerHour, 0, 0.05);

        // Twelve people need 0.113 kg/s of outdoor air to stay 600 ppm above it.
        Assert.InRange(plan.Controls[0].OutdoorAirFraction[0] * plan.Controls[0].FlowKgS[0], 0.113, 0.14);
    }

    [Fact]
    public void Apply_ColdWithTheBoxShut_OpensItToCarryReheat()
    {
        var room = new OneRoom { TempC = 21, Site = new(-10, null, 400, 0.2), Loads = new(0, GainKw: 0, 21, 24) };

        var plan = Corrected(room with { Zone = room.Zone with { MaxReheatKw = 10 } }, new([0], [0], [0.1]));

        Assert.Equal(21, plan.Outcomes[0].End.TempC[0], 2e-3);
    }

    [Fact]
    public void Apply_EveryTargetHeld_ChangesNothing()
    {
        var plan = Corrected(new OneRoom(), new([0.4], [0], [0.5]));

        Assert.Equal((0.4, 0.5), (plan.Controls[0].FlowKgS[0], plan.Controls[0].OutdoorAirFraction[0]));
    }

    private static CheckedPlan Corrected(OneRoom room, StepControls controls)
    {
        StepControls[] steps = [controls];
        StepCorrection.ApplyToFirst(room.Problem(), steps);
        return new CheckedPlan(room.Problem(), steps);
    }
}
