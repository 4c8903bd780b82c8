using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Estimation;

/// <summary>
/// The loads that explain why a step ended elsewhere than predicted. It is the zones' balances run backwards on the surprises,
/// so that what came through a wall, or round with the return air, is not blamed on the zone that received it.
/// </summary>
internal static class LoadResidual
{
    /// <param name="surpriseK">Measured less predicted, at the step's end; 0 where unknown.</param>
    public static double[] HeatKw(Building building, Topology topology, StepControls controls, double[] surpriseK)
    {
        var meanK = new double[surpriseK.Length];
        var heatKw = new double[surpriseK.Length];
        for (var i = 0; i < heatKw.Length; i++)
        {
            var storedKwPerK = building.Zones[i].HeatCapacityKjPerK / building.StepSeconds;
            var lostKwPerK = topology.LossKwPerK(i) + Air.SpecificHeatKjPerKgK * controls.FlowKgS[i];
            meanK[i] = Discretisation.EndWeight(building.Dynamics, lostKwPerK / storedKwPerK) * surpriseK[i];
            heatKw[i] = storedKwPerK * surpriseK[i] + lostKwPerK * meanK[i];
        }

        for (var i = 0; i < heatKw.Length; i++)
            heatKw[i] -= topology.WallInflowKw(i, meanK);
        return heatKw;
    }

    /// <param name="surprisePpm">Measured less predicted, at the step's end; 0 where unknown.</param>
    public static double[] Occupants(Building building, Topology topology, StepControls controls, double[] surprisePpm)
    {
        var exhaustedPpmKgS = new double[surprisePpm.Length];
        for (var i = 0; i < surprisePpm.Length; i++)
        {
            var decay = building.StepSeconds * controls.FlowKgS[i] / building.Zones[i].AirMassKg;
            exhaustedPpmKgS[i] = controls.FlowKgS[i] * Discretisation.EndWeight(building.Dynamics, decay) * surprisePpm[i];
        }

        var occupants = new double[surprisePpm.Length];
        for (var ahu = 0; ahu < building.Ahus.Count; ahu++)
        {
            var flowKgS = topology.Sum(ahu, controls.FlowKgS);
            var returnPpm = flowKgS > 0 ? topology.Sum(ahu, exhaustedPpmKgS) / flowKgS : 0;
            var supplyPpm = (1 - controls.OutdoorAirFraction[ahu]) * returnPpm;
            foreach (var i in topology.ZonesOf(ahu))
            {
                var storedPpmKgS = building.Zones[i].AirMassKg * surprisePpm[i] / building.StepSeconds;
                var breathedPpmKgS = storedPpmKgS + exhaustedPpmKgS[i] - controls.FlowKgS[i] * supplyPpm;
                occupants[i] = breathedPpmKgS / building.Co2PpmKgPerPersonSecond;
            }
        }

        return occupants;
    }
}
