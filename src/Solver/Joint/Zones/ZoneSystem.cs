using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>The Newton step of one step's decisions and states, and the slope of the cost in its end state after it.</summary>
internal readonly record struct StepChange(Lanes FlowKgS, Lanes ReheatKw, Pair Start, Pair End, Pair EndSlope);

/// <summary>The Newton system of a block's zones over the horizon. It is scratch space, filled anew for each block.</summary>
internal sealed class ZoneSystem(int horizon)
{
    private readonly Pull[] pulls = new Pull[horizon];

    public StepModel[] Models { get; } = new StepModel[horizon];

    public StepFactor[] Factors { get; } = new StepFactor[horizon];

    public StepChange[] Changes { get; } = new StepChange[horizon];

    /// <summary>
    /// Finds the zones' Newton step: at the present signals while they respond, and at the changed ones when they move.
    /// </summary>
    public void Solve(ZoneBlock block, Broadcast broadcast)
    {
        SweepBackward(block, broadcast);
        SweepForward();
    }

    [MethodImpl(Jit.Hot)]
    private void SweepBackward(ZoneBlock block, Broadcast broadcast)
    {
        ref readonly var zone = ref block.Constants;
        var barrier = broadcast.Barrier * zone.CostScale;
        var flowDamping = broadcast.Damping * zone.CostScale / (zone.SizeKgS * zone.SizeKgS);
        var reheatDamping = flowDamping / (Typical.WarmthK * Typical.WarmthK);
        Square laterCurvature = default;
        Pair laterSlope = default;
        for (var step = horizon - 1; step >= 0; step--)
        {
            ref var model = ref Models[step];
            model.Linearise(block, step, broadcast.Signals(block.Shape.Index, step), barrier);
            if (broadcast.Moving)
            {
                var changes = broadcast.Changes(block.Shape.Index, step);
                for (var signal = 0; signal < block.Shape.SignalCount; signal++)
                    model.Forcing.Add(All(changes[signal]), model.Ports[signal]);
            }

            model.Forcing.End += laterSlope;
            laterCurvature = Factors[step].Factor(model, laterCurvature, flowDamping, reheatDamping);
            pulls[step] = Factors[step].Reduce(model, model.Forcing);
            laterSlope = pulls[step].Start;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void SweepForward()
    {
        Pair start = default;
        for (var step = 0; step < horizon; step++)
        {
            ref readonly var model = ref Models[step];
            ref readonly var factor = ref Factors[step];
            var flow = factor.Flow.Gain.Dot(start) - factor.Flow.Compliance * pulls[step].Flow;
            var reheat =
                factor.Reheat.Gain.Dot(start) - factor.Reheat.Compliance * pulls[step].Reheat - factor.ReheatPerFlow * flow;
            var end = model.Carry * start + flow * model.ByFlow + reheat * model.ByReheat + model.Forcing.Drift;
            var endSlope = factor.EndCurvature * end + model.Forcing.End;
            Changes[step] = new StepChange(flow, reheat, start, end, endSlope);
            start = end;
        }
    }
}
