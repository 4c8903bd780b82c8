using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Simulation;

public sealed class EquipmentLimitsTests
{
    [Fact]
    public void Enforce_AnyNumbersAndAnyFixedFlows_EndInsideEveryLimit()
    {
        var random = new Random(1);
        double Wild() => random.GetItems([double.NaN, double.PositiveInfinity, -1, 0, 50, random.NextDouble()], 1)[0];
        for (var seed = 0; seed < 50; seed++)
        {
            var (building, start, steps) = RandomBuildings.Make(seed, zones: 6, ahus: 2, horizon: 1);
            var zones = steps[0].Zones.Select(zone => zone with { FixedFlowKgS = random.Next(3) > 0 ? 9 : null });
            var step = steps[0] with { Zones = [.. zones] };
            var controls =
                new StepControls([.. step.Zones.Select(_ => Wild())], [.. step.Zones.Select(_ => Wild())], [Wild(), Wild()]);

            EquipmentLimits.Enforce(new Problem(building, start, [step]), 0, controls);

            foreach (var (i, zone) in building.Zones.Index())
            {
                var carriedKw = 1.012 * controls.FlowKgS[i] * (32 - building.Ahus[zone.Ahu].SupplyTempC);
                Assert.InRange(controls.FlowKgS[i], zone.MinFlowKgS, zone.MaxFlowKgS);
                Assert.InRange(controls.ReheatKw[i], 0, Math.Min(zone.MaxReheatKw, carriedKw + 1e-12));
            }

            foreach (var (a, ahu) in building.Ahus.Index())
            {
                Assert.InRange(controls.FlowKgS.Where((_, i) => building.Zones[i].Ahu == a).Sum(), 0, ahu.MaxFlowKgS + 1e-12);
                Assert.InRange(controls.OutdoorAirFraction[a], ahu.MinOutdoorAirFraction, ahu.MaxOutdoorAirFraction);
            }
        }
    }
}
