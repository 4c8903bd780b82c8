using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Decomposition;

/// <summary>The caps on a stage's rounds and on an outer loop's passes, which make every solve end.</summary>
internal sealed class IterationLimits
{
    public const int RoundsInAStage = 80;

    private const int MostPasses = 12;

    private int passes, roundsLeft;
    private bool reached;

    /// <summary>How often the outer loop has gone back to its top.</summary>
    public int Passes => passes;

    /// <summary>Whether a cap has cut anything short.</summary>
    public bool Reached => reached;

    public StageStatus BeginRounds(int most = RoundsInAStage)
    {
        roundsLeft = most;
        return StageStatus.NeedsRound;
    }

    public StageStatus AfterRound(bool converged) =>
        GoesOn(converged, --roundsLeft > 0) ? StageStatus.NeedsRound : StageStatus.Settled;

    public StageStatus AfterPass(bool converged) =>
        GoesOn(converged, ++passes < MostPasses) ? StageStatus.Unsettled : StageStatus.Settled;

    public void Pass(Wire wire)
    {
        wire.Pass(ref passes);
        wire.Pass(ref roundsLeft);
        wire.Pass(ref reached);
    }

    private bool GoesOn(bool converged, bool allowed)
    {
        reached |= !converged && !allowed;
        return !converged && allowed;
    }
}

/// <summary>The best plan that any pass of Algorithm 3 has made. A later pass need not be a better one.</summary>
internal sealed class Incumbent(Problem problem)
{
    /// <summary>A pass that saves less than this share of the objective is the last.</summary>
    private const double WorthAnotherPass = 5e-3;

    private bool exists;
    private double objective;

    public StepControls[] Steps { get; } =
        [.. Enumerable.Range(0, problem.Horizon).Select(_ => StepControls.Empty(problem.Building))];

    /// <summary>Keeps a plan if it is the best yet.</summary>
    /// <returns>Whether it is the first, or so much better that another pass is worth its rounds.</returns>
    public bool Offer(CheckedPlan plan, double itsObjective)
    {
        var saved = !exists ? 1 : itsObjective < objective ? 1 - itsObjective / objective : 0;
        if (saved > 0)
        {
            (exists, objective) = (true, double.IsFinite(itsObjective) ? itsObjective : double.MaxValue);
            for (var step = 0; step < Steps.Length; step++)
                Steps[step] = plan.Controls[step];
        }

        return saved >= WorthAnotherPass;
    }

    public void Pass(Wire wire)
    {
        wire.Pass(ref exists);
        wire.Pass(ref objective);
        foreach (var controls in Steps)
        {
            wire.Pass(controls.FlowKgS);
            wire.Pass(controls.ReheatKw);
            wire.Pass(controls.OutdoorAirFraction);
        }
    }
}
