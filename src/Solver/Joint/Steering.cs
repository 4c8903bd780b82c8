namespace HvacCloud.Solver.Joint;

/// <summary>How an iteration went, over the whole building.</summary>
/// <param name="Step">The zones' mean step length.</param>
/// <param name="Asked">How far the whole Newton step would have moved the decisions, as a share of their range.</param>
/// <param name="Cost">The AHUs' energy cost, as a share of what their full flow usually costs.</param>
internal readonly record struct IterationReport(double Step, double Asked, double Cost);

/// <summary>
/// Sets the barrier and the damping from one iteration to the next. It stands in for a line search, each trial of which would
/// cost a round.
/// </summary>
internal static class Steering
{
    /// <returns>True once the search has converged.</returns>
    public static bool Steer(Broadcast broadcast, IterationReport report, int rounds)
    {
        if (report.Step < Tuning.JammedStep)
        {
            broadcast.Barrier = Math.Min(Tuning.MostBarrier, broadcast.Barrier * Tuning.BarrierGrowth);
            if (rounds > Tuning.OpeningRounds)
                Damp(broadcast, Tuning.JammedDampingGrowth);
            return false;
        }

        var overdue = Math.Max(0, rounds - Tuning.PatientRounds) / Tuning.EasingRounds;
        var finalBarrier = (1 + overdue * overdue * overdue)
            * Math.Clamp(Tuning.FinalBarrierShare * report.Cost, Tuning.LeastFinalBarrier, Tuning.MostFinalBarrier);

        // The last barrier moves a little with the cost, so anything near it counts.
        var atFinalBarrier = broadcast.Barrier <= 1.5 * finalBarrier;

        // Walls lag by an iteration, which can keep zones circling between plans of equal cost. Damping ends that.
        if (atFinalBarrier)
            Damp(broadcast, Tuning.FinalDampingGrowth);

        var shrink = 1 - (1 - Tuning.BarrierShrink) * report.Step * report.Step;
        broadcast.Barrier = Math.Max(finalBarrier, broadcast.Barrier * shrink);
        return atFinalBarrier && report.Asked < (1 + overdue) * Tuning.Tolerance && report.Step > Tuning.LeastFinalStep;
    }

    private static void Damp(Broadcast broadcast, double growth) =>
        broadcast.Damping = Math.Min(Tuning.MostDampingGrowth * Tuning.Damping, broadcast.Damping * growth);
}
