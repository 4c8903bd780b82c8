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

    public AhuStep[] Steps { get; } =
        [.. Enumerable.Range(0, problem.Horizon).Select(step => new AhuStep(shape, new AhuData(problem, shape, step)))];

    /// <summary>Solves the Schur system of the zones' responses, and broadcasts the Newton step of the signals.</summary>
    /// <returns>False when there is none.</returns>
    public bool TryDirect(ReadOnlySpan<double> totals)
    {
        if (!system.TrySolve(Steps, totals[shape.FirstTotal..], broadcast))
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
            var sums = totals[(shape.FirstTotal + ExactSum.Width * step * shape.SignalCount)..];
            var returns = new Returns(
                ExactSum.Read(sums, Signal.FlowPrice),
                ExactSum.Read(sums, Signal.WarmthPrice),
                ExactSum.Read(sums, Signal.Co2Price));
            Steps[step].Move(length, returns);
            Steps[step].Announce(broadcast.Signals(shape.Index, step));
        }
    }

    public double Cost()
    {
        var cost = 0.0;
        foreach (var step in Steps)
            cost += step.Cost;
        return cost;
    }

    public double Asked()
    {
        var asked = 0.0;
        foreach (var step in Steps)
            asked = Math.Max(asked, step.Asked);
        return asked;
    }

    public void Pass(Wire wire)
    {
        wire.Pass(ref longestDualStep);
        foreach (var step in Steps)
            step.Pass(wire);
    }
}
