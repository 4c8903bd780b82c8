using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Rules;

/// <summary>What a VAV box with its own thermostat is told.</summary>
internal readonly record struct Thermostat(double HeatingSetpointC, double CoolingSetpointC, double MinFlowKgS);

/// <summary>
/// The boxes' own temperature loops, with Guideline 36's dual maximum logic. They are much faster than a step, so the flow
/// and reheat that stand for them are those that bring each zone to its setpoint by the step's end.
/// </summary>
internal static class ThermostatLoop
{
    /// <summary>Each sweep cuts the error from the walls by their share of a zone's heat balance, a few per cent.</summary>
    private const int WallSweeps = 3;

    /// <summary>
    /// Sets a step's flows and reheat in place, inside the equipment's limits. The dampers are left to the caller.
    /// </summary>
    /// <param name="thermostats">One for each zone. A zone whose flow is fixed keeps it, and uses only its reheat.</param>
    public static void Settle(
        Problem problem, int step, BuildingState start, IReadOnlyList<Thermostat> thermostats, StepControls controls)
    {
        var meanTempC = start.TempC;
        for (var sweep = 1; ; sweep++)
        {
            for (var zone = 0; zone < problem.ZoneCount; zone++)
            {
                var wallInflowKw = problem.Topology.WallInflowKw(zone, meanTempC);
                var response = new ZoneResponse(problem, step, zone, start, wallInflowKw, controls.SupplyC(problem.Building, problem.Building.Zones[zone].Ahu));
                (controls.FlowKgS[zone], controls.ReheatKw[zone]) = Settle(response, problem.At(step, zone), thermostats[zone]);
            }

            EquipmentLimits.Enforce(problem, step, controls);
            if (sweep == WallSweeps || problem.Building.Dynamics == Dynamics.ForwardEuler)
                return;
            meanTempC = new Plant(problem).Step(start, problem.Steps[step], controls).Mean.TempC;
        }
    }

    /// <summary>Too warm: more air. Too cold: reheat at the least flow, then as much more air as the heat needs.</summary>
    private static (double FlowKgS, double ReheatKw) Settle(ZoneResponse response, ZoneStep box, Thermostat thermostat)
    {
        var leastKgS = Math.Clamp(thermostat.MinFlowKgS, box.MinFlowKgS, box.MaxFlowKgS);
        var coolingKgS = response.FlowToCoolKgS(thermostat.CoolingSetpointC, leastKgS);
        if (coolingKgS > leastKgS)
            return (coolingKgS, 0);

        var heatingKgS = response.FlowToHeatKgS(thermostat.HeatingSetpointC, leastKgS);
        return (heatingKgS, response.ReheatToReachKw(thermostat.HeatingSetpointC, heatingKgS));
    }
}
