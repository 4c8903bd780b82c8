using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;

namespace HvacCloud.Solver.Estimation;

/// <summary>
/// The loads that explain why a step ended elsewhere than predicted. It is the zones' balances run backwards on the surprises,
/// so that what came through a wall, or round with the return air, is not blamed on the zone that received it.
/// </summary>
internal static class LoadResidual
{
    /// <param name="surpriseK">Measured less predicted, at the step's end; 0 where unknown.</param>
    public static double[] HeatKw(
        Building building, Topology topology, StepConditions step, BuildingState start, StepControls controls, double[] surpriseK)
    {
        var (meanK, heatKw) = (new double[surpriseK.Length], new double[surpriseK.Length]);
        for (var i = 0; i < heatKw.Length; i++)
        {
            var heat = building.HeatAcrossStep(topology, step, i, start, 0, controls.FlowKgS[i], supplyC: 0, reheatKw: 0);
            (heatKw[i], meanK[i]) = Explain(building, heat, building.Zones[i].HeatCapacityKjPerK, surpriseK[i]);
        }

        for (var i = 0; i < heatKw.Length; i++)
            heatKw[i] -= topology.WallInflowKw(i, meanK);
        return heatKw;
    }

    /// <param name="surprisePpm">Measured less predicted, at the step's end; 0 where unknown.</param>
    public static double[] Occupants(Building building, Topology topology, StepControls controls, double[] surprisePpm)
    {
        var (addedPpmKgS, exhaustedPpmKgS) = (new double[surprisePpm.Length], new double[surprisePpm.Length]);
        for (var i = 0; i < surprisePpm.Length; i++)
        {
            var co2 = ZoneDynamics.Co2<Real>(0, controls.FlowKgS[i], 0);
            (addedPpmKgS[i], var meanPpm) = Explain(building, co2, building.Zones[i].AirMassKg, surprisePpm[i]);
            exhaustedPpmKgS[i] = controls.FlowKgS[i] * meanPpm;
        }

        var occupants = new double[surprisePpm.Length];
        for (var ahu = 0; ahu < building.Ahus.Count; ahu++)
        {
            var supplyPpm = topology.Sum(ahu, controls.FlowKgS) is > 0 and var flowKgS
                ? ZoneDynamics.SupplyCo2Ppm<Real>(
                    controls.OutdoorAirFraction[ahu], topology.Sum(ahu, exhaustedPpmKgS), flowKgS).Value
                : 0;
            foreach (var i in topology.ZonesOf(ahu))
                occupants[i] = (addedPpmKgS[i] - controls.FlowKgS[i] * supplyPpm) / building.Co2PpmKgPerPersonSecond;
        }

        return occupants;
    }

    /// <summary>The steady inflow that moves a step's end by a surprise, and how far it moves the step's mean.</summary>
    private static (double Inflow, double Mean) Explain(
        Building building, Balance<Real> balance, double capacity, double surprise)
    {
        var (end, mean) = (balance with { Inflow = 1 }).Advance(building.Dynamics, start: 0, capacity / building.StepSeconds);
        return (surprise / end, surprise * mean / end);
    }
}
