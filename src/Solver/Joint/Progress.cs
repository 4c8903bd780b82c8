using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// The test of convergence, the iteration log, and the updates of the barrier parameter and the damping. Those stand in for a
/// line search, each trial of which would cost a round.
/// </summary>
/// <param name="gapPerBarrier">The duality gap on the central path, over μ.</param>
/// <param name="usualCost">What the horizon usually costs at full flow.</param>
internal sealed class Progress(double gapPerBarrier, double usualCost)
{
    private readonly Iteration[] log = new Iteration[2 * (Settings.MostIterations + 1)];
    private int logged, firstLogged;
    private double barrier, damping, regularisation, tolerance, bestResidual;
    private bool isBest;
    private SolverOutcome outcome;

    /// <summary>μ, as a share of each stage's own scale of cost.</summary>
    public double Barrier => barrier;

    /// <summary>The proximal weight that holds the decisions back.</summary>
    public double Damping => damping;

    /// <summary>What the zones' dual regularisation has grown by.</summary>
    public double AddedRegularisation => regularisation - Settings.ZoneRegularisation;

    /// <summary>Whether the present iterate is the best so far. Otherwise that one was set aside when it was left.</summary>
    public bool IsBest => isBest;

    /// <summary>That of the best iterate; null before any is measured.</summary>
    public double? Residual => double.IsFinite(bestResidual) ? bestResidual : null;

    /// <summary>Until the search ends, it can only be cut short.</summary>
    public SolverOutcome Outcome => outcome;

    private double LeastCost => Settings.LeastCost * usualCost;

    public Iteration[] Log() => log[..logged];

    /// <param name="isRelaxed">Whether the solve only serves to round the fans, and so may be rough.</param>
    public void Restart(double firstBarrier, bool isRelaxed)
    {
        (barrier, damping, tolerance) =
            (firstBarrier, Settings.Damping, isRelaxed ? Settings.RelaxedTolerance : Settings.Tolerance);
        regularisation = Settings.ZoneRegularisation;
        (firstLogged, bestResidual, isBest, outcome) = (logged, double.PositiveInfinity, true, SolverOutcome.Deadline);
    }

    /// <summary>Tests an iterate.</summary>
    public bool Continues(double cost, Residuals residuals)
    {
        var scaled = residuals with { Gap = residuals.Gap / Math.Max(cost, LeastCost) };
        var (iteration, residual) =
            (logged - firstLogged, Math.Max(Math.Max(scaled.Primal, scaled.Dual), Settings.GapWeight * scaled.Gap));
        if (!double.IsFinite(residual + cost))
            return Fail();

        log[logged++] = new(cost, scaled.Primal, scaled.Dual, scaled.Gap, barrier, Step: 0);
        (isBest, bestResidual) = (residual < bestResidual, Math.Min(residual, bestResidual));
        outcome = residual <= tolerance ? SolverOutcome.Solved
            : iteration >= Settings.PatientIterations && bestResidual <= Settings.LooseTolerance ? SolverOutcome.AlmostSolved
            : iteration >= Settings.MostIterations ? SolverOutcome.RoundLimit
            : outcome;
        return outcome == SolverOutcome.Deadline;
    }

    /// <summary>Ends the search without taking the step.</summary>
    public bool Fail()
    {
        outcome = SolverOutcome.NumericalError;
        return false;
    }

    /// <param name="step">The zones' mean step length.</param>
    public void Moved(double step)
    {
        var last = log[logged - 1] = log[logged - 1] with { Step = step };
        isBest = false;
        var finalBarrier =
            Settings.FinalGapShare * tolerance / Settings.GapWeight * Math.Max(last.Cost, LeastCost) / gapPerBarrier;
        if (step < Settings.ShortStep)
        {
            barrier = Math.Min(Settings.MostBarrier, barrier * Settings.BarrierGrowth);
            if (logged - firstLogged > Settings.OpeningIterations)
                damping = Math.Min(Settings.MostDamping, 2 * damping);
            return;
        }

        if (barrier < 2 * finalBarrier)
        {
            var isCircling = logged - firstLogged > 1
                && last.Primal > Math.Max(tolerance / 2, Settings.LeastContraction * log[logged - 2].Primal);
            if (isCircling)
            {
                damping = Math.Min(Settings.MostDamping, damping * Settings.DampingGrowth);
                var factor = last.Primal < Settings.MostCirclingResidual ? Settings.DampingGrowth : 0.5;
                regularisation =
                    Math.Clamp(factor * regularisation, Settings.ZoneRegularisation, Settings.MostZoneRegularisation);
            }
        }

        if (barrier < 2 * finalBarrier && last.Primal < Settings.SettledResidual)
            regularisation = Math.Max(Settings.LeastZoneRegularisation, regularisation / 2);

        barrier = Math.Min(barrier, Math.Max(finalBarrier, barrier * (1 - (1 - Settings.BarrierShrink) * step * step)));
    }

    public void Pass(Wire wire)
    {
        wire.Pass(ref logged);
        wire.Pass(ref firstLogged);
        wire.Pass(MemoryMarshal.Cast<Iteration, double>(log.AsSpan(0, logged)));
        wire.Pass(ref barrier);
        wire.Pass(ref damping);
        wire.Pass(ref regularisation);
        wire.Pass(ref tolerance);
        wire.Pass(ref bestResidual);
        wire.Pass(ref isBest);
        wire.Pass(ref Unsafe.As<SolverOutcome, int>(ref outcome));
    }
}
