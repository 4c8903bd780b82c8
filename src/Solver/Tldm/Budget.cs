using HvacCloud.Solver.Execution;

namespace HvacCloud.Solver.Tldm;

/// <summary>The caps on a stage's rounds and on an outer loop's passes, which make every solve end.</summary>
internal sealed class Budget
{
    public const int RoundsInAStage = 80;

    private const int MostPasses = 12;

    private int passes, roundsLeft;
    private bool ranOut;

    /// <summary>How often the outer loop has gone back to its top.</summary>
    public int Passes => passes;

    /// <summary>Whether a cap has cut anything short.</summary>
    public bool RanOut => ranOut;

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
        wire.Pass(ref ranOut);
    }

    private bool GoesOn(bool converged, bool allowed)
    {
        ranOut |= !converged && !allowed;
        return !converged && allowed;
    }
}
