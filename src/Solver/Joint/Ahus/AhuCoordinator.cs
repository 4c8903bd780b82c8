using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernel;
using HvacCloud.Solver.Model;
using static HvacCloud.Solver.Joint.Kernel.LaneMath;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>The coordinator's half of an iteration, for one AHU.</summary>
internal sealed class AhuCoordinator(Problem problem, AhuShape shape, Broadcast broadcast)
{
    private readonly AhuSystem system = new(shape, problem.Horizon);
    private double longestDualStep;

    public AhuShape Shape => shape;

    public AhuStep[] Steps { get; } = [.. Enumerable.Range(0, problem.Horizon).Select(step => new AhuStep(problem, shape, step))];

    /// <summary>Solves the Schur system of the zones' responses, and broadcasts the Newton step of the signals.</summary>
    /// <returns>False when there is none.</returns>
    public bool TryDirect(ReadOnlySpan<double> totals)
    {
        if (!system.Solve(Steps, totals[shape.FirstTotal..], broadcast.Barrier, broadcast.Damping))
            return false;

        Boundary boundary = default;
        Span<double> change = stackalloc double[Unknown.Count];
        for (var step = 0; step < Steps.Length; step++)
        {
            system.Read(step, change, broadcast.Changes(shape.Index, step));
            Steps[step].Direct(change, broadcast.Barrier, ref boundary);
        }

        broadcast.LongestStep[shape.Index] = boundary.Longest.Primal[0];
        longestDualStep = boundary.Longest.Dual[0];
        return true;
    }

    /// <summary>Moves as far as the zones did on average, and broadcasts the new signals.</summary>
    public void Follow(ReadOnlySpan<double> totals, double primalStep, double dualStep)
    {
        var length = new StepLength(All(primalStep), All(Math.Min(dualStep, longestDualStep)));
        for (var step = 0; step < Steps.Length; step++)
        {
            var answers = totals[(shape.FirstTotal + ExactSum.Width * step * shape.SignalCount)..];
            Steps[step].Receive(
                ExactSum.Read(answers, Signal.FlowPrice), ExactSum.Read(answers, Signal.WarmthPrice), ExactSum.Read(answers, Signal.Co2Price));
            Steps[step].Move(length);
            Steps[step].Announce(broadcast.Signals(shape.Index, step));
        }
    }

    public void Pass(Wire wire)
    {
        wire.Pass(ref longestDualStep);
        foreach (var step in Steps)
            step.Pass(wire);
    }
}
