using HvacCloud.Solver.Model;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Tldm.Lower;

/// <summary>The CO2 half of Algorithm 2, in a form that is cheap enough for every round and allocates nothing.</summary>
internal static class SupplyAir
{
    /// <summary>Carries the CO2 of an AHU's zones across a step. The start and the end may be one array.</summary>
    /// <returns>The supply air's CO2, by equation (4).</returns>
    public static double Advance(
        Problem problem, int step, int ahu, double outdoorShare, Grid flowKgS, double[] startPpm, double[] endPpm)
    {
        // A zone's mean is linear in the supply's CO2, so the loop through the return air closes in one division.
        double totalKgS = 0, returnedPpmKgS = 0, echoedKgS = 0;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
        {
            var (balance, flow) = (Balance.Co2(problem, step, zone, supplyPpm: 0), flowKgS[zone, step]);
            var theta = balance.EndWeight(flow);
            totalKgS += flow;
            returnedPpmKgS += flow * (startPpm[zone] + theta * balance.Rise(startPpm[zone], flow, theta));
            echoedKgS += flow * theta * flow / balance.Resistance(flow, theta);
        }

        var outdoorPpm = problem.Steps[step].Site.OutdoorCo2Ppm;
        var supplyPpm = totalKgS > 0
            ? (outdoorShare * totalKgS * outdoorPpm + (1 - outdoorShare) * returnedPpmKgS)
                / (totalKgS - (1 - outdoorShare) * echoedKgS)
            : outdoorPpm;
        foreach (var zone in problem.Topology.ZonesOf(ahu))
            endPpm[zone] = Balance.Co2(problem, step, zone, supplyPpm).End(startPpm[zone], flowKgS[zone, step]);
        return supplyPpm;
    }
}
