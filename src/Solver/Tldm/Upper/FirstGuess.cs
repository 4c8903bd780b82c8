using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Tldm.Upper;

/// <summary>Where a solve starts when there is no earlier plan.</summary>
internal static class FirstGuess
{
    /// <summary>Writes the flows that end each step at the top of the band, as a thermostat would.</summary>
    public static void Write(Problem problem, Grid flowKgS)
    {
        var tempC = problem.Start.TempC;
        for (var step = 0; step < problem.Horizon; step++)
        {
            var endC = new double[problem.ZoneCount];
            for (var zone = 0; zone < endC.Length; zone++)
            {
                var (limits, startC) = (problem.At(step, zone), tempC[zone]);
                var balance = Balance.Heat(problem, step, zone, problem.Topology.WallInflowKw(zone, tempC));
                flowKgS[zone, step] = RootSearch.First(
                    flow => balance.End(startC, flow) - limits.MaxTempC, limits.MinFlowKgS, limits.MaxFlowKgS);
                endC[zone] = balance.End(startC, flowKgS[zone, step]);
            }

            tempC = endC;
        }
    }
}
