using System.Runtime.CompilerServices;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>As many zones of one AHU as a vector has lanes, with their data and their iterates.</summary>
internal sealed class ZoneBlock
{
    private readonly ZoneConstants constants;
    private readonly bool continuous;
    private readonly double supplyTempC;
    private ZoneProgress progress;

    /// <param name="zones">Spare lanes repeat the last of them.</param>
    public ZoneBlock(Problem problem, AhuShape shape, ReadOnlySpan<int> zones)
    {
        var ahu = problem.Building.Ahus[shape.Index];
        Shape = shape;
        Data = new StepData[problem.Horizon];
        Iterates = new ZoneIterate[problem.Horizon];
        Walls = new WallTerms[problem.Horizon];
        continuous = problem.Building.Dynamics == Dynamics.Continuous;
        supplyTempC = ahu.SupplyTempC;
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            var zone = zones[Math.Min(lane, zones.Length - 1)];
            constants.Set(lane, problem, zone, shape);
            for (var step = 0; step < Data.Length; step++)
                Data[step].Set(lane, problem, step, zone, ahu);
        }

        constants.SetPenalties(problem.Building.StepHours);
    }

    public AhuShape Shape { get; }

    public ref readonly ZoneConstants Constants => ref constants;

    public StepData[] Data { get; }

    public ZoneIterate[] Iterates { get; }

    public WallTerms[] Walls { get; }

    public ref ZoneProgress Progress => ref progress;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pair StartOf(int step) => step == 0 ? constants.Start : Iterates[step - 1].End;

    /// <summary>How strongly each state is pulled back, in the units of its inertia.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pair Loss(Lanes flowKgS) => new(constants.LossKwPerK + Air.SpecificHeatKjPerKgK * flowKgS, flowKgS);

    /// <summary>
    /// θ of <see cref="Discretisation"/> at a flow. It follows the iterates, but the derivatives take it as fixed.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public Pair EndWeight(Lanes flowKgS)
    {
        var loss = Loss(flowKgS);
        return continuous
            ? new Pair(EndWeightAt(loss.Temp / constants.Inertia.Temp), EndWeightAt(loss.Co2 / constants.Inertia.Co2))
            : default;
    }

    /// <summary>Tells the walls of the step, and returns what the zones send back to their AHU.</summary>
    [MethodImpl(Jit.Hot)]
    public (Lanes FlowKgS, Lanes WarmthKgSK, Lanes Co2PpmKgS) Report(int step)
    {
        var flowKgS = Iterates[step].FlowKgS;
        var mean = StartOf(step) + EndWeight(flowKgS) * (Iterates[step].End - StartOf(step));
        Walls[step].MeanTempC = mean.Temp + All(supplyTempC);
        Walls[step].HeatCostate = Iterates[step].Costate.Temp;
        return (flowKgS, flowKgS * mean.Temp, flowKgS * (mean.Co2 - Data[step].OutdoorCo2Ppm));
    }

    /// <summary>An interior point never reaches its limits, so a box that is all but shut is shut.</summary>
    public (double FlowKgS, double ReheatKw) Decisions(int step, int lane)
    {
        var traceKgS = Tuning.Trace * constants.SizeKgS[lane];
        double flowKgS = Iterates[step].FlowKgS[lane], reheatKw = Iterates[step].ReheatKw[lane];
        var minKgS = Data[step].MinFlowKgS[lane];
        return (flowKgS < minKgS + traceKgS ? minKgS : flowKgS, reheatKw < Typical.WarmthK * traceKgS ? 0 : reheatKw);
    }

    public void Pass(int lane, Wire wire)
    {
        wire.PassLane<ZoneIterate>(Iterates, lane);
        wire.PassLane<WallTerms>(Walls, lane);
        wire.PassLane(new Span<ZoneProgress>(ref progress), lane);
    }

    /// <summary>θ = 1 − E / (1 + a E), with E = (e^a − 1 − a) / a² by its series. It is within 1e-3 for every decay a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes EndWeightAt(Lanes decay)
    {
        var series = All(1.0 / 720) + decay * (All(1.0 / 5040) + decay * (All(1.0 / 40320) + decay * All(1.0 / 362880)));
        series = All(1.0 / 2) + decay * (All(1.0 / 6) + decay * (All(1.0 / 24) + decay * (All(1.0 / 120) + decay * series)));
        return Lanes.One - series / (Lanes.One + decay * series);
    }
}
