using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Rules;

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
        room.ReheatKwPerKgS(supplyC) is > 0 and var kwPerKgS ? MostReheatKw(box.MaxFlowKgS) / kwPerKgS : 0, box.MinFlowKgS, box.MaxFlowKgS);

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
