using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>One decision, once it is eliminated: its best change is Gain · Δstart − Compliance × (the slope on it).</summary>
/// <param name="Effect">How it moves the end state.</param>
internal readonly record struct Lever(Pair Effect, Pair Gain, Lanes Compliance);

/// <summary>
/// A <see cref="Forcing"/> as the eliminated step feels it: the slopes on its two levers, its end and its start.
/// </summary>
internal readonly record struct Pull(Lanes Flow, Lanes Reheat, Pair End, Pair Start);

/// <summary>
/// One step of the Riccati recursion, which factors a zone's banded Newton system from the last step to the first. Reheat is
/// eliminated before flow, so the flow lever includes the reheat that goes with it.
/// </summary>
internal struct StepFactor
{
    /// <summary>The curvature of all later cost in this step's end state.</summary>
    public Square EndCurvature;
    public Lever Flow;
    public Lever Reheat;

    /// <summary>The reheat that each unit of the flow lever takes away.</summary>
    public Lanes ReheatPerFlow;

    /// <summary>Eliminates the step's decisions, and returns the curvature of the cost in its start state.</summary>
    [MethodImpl(Jit.Hot)]
    public Square Factor(in StepModel model, in Square later, Lanes flowDamping, Lanes reheatDamping)
    {
        EndCurvature = later + Square.Diagonal(model.EndEnd);
        var endByFlow = EndCurvature * model.ByFlow;
        var endByReheat = EndCurvature * model.ByReheat;

        var reheatCompliance = Compliance(model.ReheatReheat + model.ByReheat.Dot(endByReheat), reheatDamping);
        var reheatStart = model.Carry * endByReheat;
        Reheat = new Lever(model.ByReheat, -reheatCompliance * reheatStart, reheatCompliance);

        var flowReheat = model.FlowReheat + model.ByReheat.Dot(endByFlow);
        ReheatPerFlow = flowReheat * reheatCompliance;
        var flowFlow = model.FlowFlow + model.ByFlow.Dot(endByFlow) - ReheatPerFlow * flowReheat;
        var flowCompliance = Compliance(flowFlow, flowDamping);
        var flowStart = model.Carry * endByFlow - ReheatPerFlow * reheatStart;
        Flow = new Lever(model.ByFlow - ReheatPerFlow * model.ByReheat, -flowCompliance * flowStart, flowCompliance);

        var carried = new Square(
            model.Carry.Temp * (model.Carry * EndCurvature.ByTemp), model.Carry.Co2 * (model.Carry * EndCurvature.ByCo2));
        return carried + Square.Outer(reheatStart, Reheat.Gain) + Square.Outer(flowStart, Flow.Gain);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Pull Reduce(in StepModel model, in Forcing forcing)
    {
        var end = forcing.End + EndCurvature * forcing.Drift;
        var reheat = forcing.Reheat + model.ByReheat.Dot(end);
        var flow = forcing.Flow + model.ByFlow.Dot(end) - ReheatPerFlow * reheat;
        return new Pull(flow, reheat, end, forcing.Start + model.Carry * end + flow * Flow.Gain + reheat * Reheat.Gain);
    }

    /// <summary>How the end state follows the start state while the levers do their best.</summary>
    public readonly Square ClosedLoop(in StepModel model) =>
        Square.Diagonal(model.Carry) + Square.Outer(Flow.Effect, Flow.Gain) + Square.Outer(Reheat.Effect, Reheat.Gain);

    /// <summary>Only rounding can make a curvature negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Compliance(Lanes curvature, Lanes damping) => Lanes.One / (Abs(curvature) + damping);
}
