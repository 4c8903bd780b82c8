using System.Runtime.CompilerServices;
using HvacCloud.Solver.Joint.Kernel;

namespace HvacCloud.Solver.Joint.Zones;

/// <summary>
/// The first round of an iteration: a block's share of its AHU's Schur system. That is the zones' answer to each signal after
/// their own Newton step, and the slope of each answer in each signal.
/// </summary>
/// <remarks>
/// A signal of one step reaches a later step only through the two states in between. So no system is solved for it: its push on
/// the state is carried forward, and each later answer reads that state.
/// </remarks>
internal sealed class ZoneResponse(ZoneSystem system, int horizon)
{
    /// <summary>How each signal of the steps so far moves the state at the start of the present step.</summary>
    private readonly Pair[] reach = new Pair[horizon * Signal.Count];
    private BySignal<Pull> pulls;

    /// <param name="counted">All bits set in the lanes that belong in the sums, and none in the others.</param>
    [MethodImpl(Jit.Hot)]
    public void AddTo(Span<ExactSum> sums, ZoneBlock block, Lanes counted)
    {
        var shape = block.Shape;

        // How far the earlier steps let the start state give way to a slope on it.
        Square give = default;
        for (var step = 0; step < horizon; step++)
        {
            for (var signal = 0; signal < shape.SignalCount; signal++)
                pulls[signal] = system.Factors[step].Reduce(system.Models[step], system.Models[step].Ports[signal]);

            AddAnswers(sums.Slice(step * shape.SignalCount, shape.SignalCount), step, counted);
            AddSlopesInEarlierSignals(sums, shape, step, counted);
            AddSlopesInOwnSignals(sums, block, step, give, counted);
            give = CarryForward(shape.SignalCount, step, give);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddAnswers(Span<ExactSum> answers, int step, Lanes counted)
    {
        ref readonly var model = ref system.Models[step];
        ref readonly var change = ref system.Changes[step];
        for (var signal = 0; signal < answers.Length; signal++)
        {
            ref readonly var port = ref model.Ports[signal];
            var moved = port.Flow * change.FlowKgS + port.Start.Dot(change.Start) + port.End.Dot(change.End);
            answers[signal].Add(counted & (model.Answers[signal] + moved + port.Drift.Dot(change.EndSlope)));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddSlopesInEarlierSignals(Span<ExactSum> sums, AhuShape shape, int step, Lanes counted)
    {
        var earlier = reach.AsSpan(0, step * shape.SignalCount);
        for (var signal = 0; signal < shape.SignalCount; signal++)
        {
            var row = sums.Slice(shape.RowStart(earlier.Length + signal), earlier.Length);
            var reading = pulls[signal].Start;
            for (var column = 0; column < earlier.Length; column++)
                row[column].Add(counted & reading.Dot(earlier[column]));
        }
    }

    [MethodImpl(Jit.Hot)]
    private void AddSlopesInOwnSignals(Span<ExactSum> sums, ZoneBlock block, int step, in Square give, Lanes counted)
    {
        ref readonly var model = ref system.Models[step];
        ref readonly var factor = ref system.Factors[step];
        var first = step * block.Shape.SignalCount;
        for (var signal = 0; signal < block.Shape.SignalCount; signal++)
        {
            var row = sums.Slice(block.Shape.RowStart(first + signal) + first, signal + 1);
            ref readonly var port = ref model.Ports[signal];
            Lanes flow = factor.Flow.Compliance * pulls[signal].Flow, reheat = factor.Reheat.Compliance * pulls[signal].Reheat;
            var start = give * pulls[signal].Start;
            for (var other = 0; other < row.Length; other++)
            {
                ref readonly var pull = ref pulls[other];
                var slope = port.Drift.Dot(pull.End) + port.End.Dot(model.Ports[other].Drift)
                    - flow * pull.Flow - reheat * pull.Reheat - start.Dot(pull.Start);
                if (other == Signal.UnusedShare)
                    slope += model.Ventilation.Stiffness * block.Iterates[step].FlowKgS * block.Iterates[step].FlowKgS;
                row[other].Add(counted & slope);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private Square CarryForward(int signalCount, int step, in Square give)
    {
        ref readonly var model = ref system.Models[step];
        ref readonly var factor = ref system.Factors[step];
        var closedLoop = factor.ClosedLoop(model);
        foreach (ref var earlier in reach.AsSpan(0, step * signalCount))
            earlier = closedLoop * earlier;

        var carriedGive = closedLoop * give;
        Pair byFlow = factor.Flow.Compliance * factor.Flow.Effect, byReheat = factor.Reheat.Compliance * factor.Reheat.Effect;
        for (var signal = 0; signal < signalCount; signal++)
        {
            ref readonly var pull = ref pulls[signal];
            reach[step * signalCount + signal] =
                model.Ports[signal].Drift - pull.Flow * byFlow - pull.Reheat * byReheat - carriedGive * pull.Start;
        }

        return carriedGive * closedLoop.Transposed
            + Square.Outer(byFlow, factor.Flow.Effect) + Square.Outer(byReheat, factor.Reheat.Effect);
    }
}
