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
                var supplyC = controls.SupplyC(problem.Building, problem.Building.Zones[zone].Ahu);
                var response = new ZoneResponse(problem, step, zone, start, wallInflowKw, supplyC);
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

/// <summary>
/// Where one zone's temperature ends a step for any flow and reheat, while its neighbours' temperatures are given.
/// </summary>
internal sealed class ZoneResponse(Problem problem, int step, int zone, BuildingState start, double wallInflowKw, double supplyC)
{
    private readonly ZoneStep box = problem.At(step, zone);
    private readonly Zone room = problem.Building.Zones[zone];

    /// <summary>The least flow, from a floor upwards, that keeps the zone from ending above a temperature.</summary>
    public double FlowToCoolKgS(double targetC, double floorKgS) =>
        FlowTowardsZero(flowKgS => EndTempC(flowKgS, 0) - targetC, floorKgS, box.MaxFlowKgS);

    /// <summary>The least flow, from a floor upwards, that carries enough reheat to reach a temperature.</summary>
    public double FlowToHeatKgS(double targetC, double floorKgS) =>
        FlowTowardsZero(flowKgS => targetC - WarmestEndC(flowKgS), floorKgS, Math.Max(floorKgS, FullReheatFlowKgS));

    /// <summary>The most flow that the zone can take, with all its reheat, and not end below a temperature.</summary>
    public double MostFlowKgS(double leastEndC) =>
        FlowTowardsZero(flowKgS => leastEndC - WarmestEndC(flowKgS), box.MaxFlowKgS, FullReheatFlowKgS);

    public double ReheatToReachKw(double targetC, double flowKgS) =>
        Math.Min(Math.Max(0, targetC - EndTempC(flowKgS, 0)) / KelvinPerKw(flowKgS), MostReheatKw(flowKgS));

    public double EndTempC(double flowKgS, double reheatKw) => problem
        .Heat(step, zone, start, wallInflowKw, flowKgS, supplyC, reheatKw)
        .Advance(problem.Building.Dynamics, start.TempC[zone], problem.InertiaKwPerK(step, zone)).End;

    /// <summary>Past this flow the reheat coil has no more to give, and more air only cools.</summary>
    public double FullReheatFlowKgS => Math.Clamp(
        room.ReheatKwPerKgS(supplyC) is > 0 and var kwPerKgS ? MostReheatKw(box.MaxFlowKgS) / kwPerKgS : 0,
        box.MinFlowKgS, box.MaxFlowKgS);

    public double MostReheatKw(double flowKgS) => Math.Min(box.MaxReheatKw, room.MostReheatKw(flowKgS, supplyC));

    private double WarmestEndC(double flowKgS) => EndTempC(flowKgS, MostReheatKw(flowKgS));

    /// <summary>What a kilowatt held through the step adds to its end.</summary>
    private double KelvinPerKw(double flowKgS) => EndTempC(flowKgS, 1) - EndTempC(flowKgS, 0);

    /// <summary>
    /// Moves the flow from one end of a range until an error is gone. Where it stays, the end with less of it wins.
    /// </summary>
    private static double FlowTowardsZero(Func<double, double> errorK, double fromKgS, double toKgS) =>
        errorK(toKgS) < errorK(fromKgS) ? RootSearch.First(errorK, fromKgS, toKgS) : fromKgS;
}
