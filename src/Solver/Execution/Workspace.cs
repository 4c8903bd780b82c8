using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Execution;

/// <summary>
/// The iterates of one distributed solve, and the steps that move them. A round is <see cref="IZoneWorker.Solve"/> on
/// every zone, then <see cref="Gather"/>; neither allocates.
/// </summary>
/// <remarks>
/// The state has three parts: the coordinator's own, the broadcast that every zone reads, and a part for each zone. A zone
/// reads only the problem, the broadcast and its own part, and writes only its own part and the totals. So any step can
/// run in another process, on a blank workspace into which those parts were passed.
/// </remarks>
internal abstract class Workspace(Problem problem)
{
    private int rounds;

    public Problem Problem { get; } = problem;

    public int Rounds => rounds;

    /// <summary>How many sums the zones add to in a round.</summary>
    public virtual int TotalsLength => 0;

    /// <summary>With fewer zones than this, a thread costs more than it saves.</summary>
    public virtual int LeastZonesPerThread => 2;

    /// <summary>Sets the first iterates.</summary>
    public abstract void Start(WarmStart? warmStart);

    public abstract StageStatus Begin(Stage stage);

    /// <summary>Makes the scratch space with which one thread, or one activity, solves zones.</summary>
    public abstract IZoneWorker CreateWorker();

    /// <summary>Ends a round, once every zone has been solved.</summary>
    public StageStatus Gather(ReadOnlySpan<double> totals)
    {
        rounds++;
        return Coordinate(totals);
    }

    /// <summary>The best plan so far. It may be asked for at any time between two rounds.</summary>
    /// <param name="finished">False when the deadline cut the algorithm short.</param>
    public abstract Proposal Conclude(bool finished);

    /// <summary>The last place, up to <paramref name="position"/>, at which two threads may divide the zones.</summary>
    public virtual int CutAt(int position) => position;

    /// <summary>Passes all that belongs to no zone.</summary>
    public void PassShared(Wire wire)
    {
        wire.Pass(ref rounds);
        PassBroadcast(wire);
        PassCoordinator(wire);
    }

    public abstract void PassBroadcast(Wire wire);

    public abstract void PassZone(int position, Wire wire);

    protected abstract void PassCoordinator(Wire wire);

    protected abstract StageStatus Coordinate(ReadOnlySpan<double> totals);
}

/// <summary>Does the zones' half of a round.</summary>
internal interface IZoneWorker
{
    /// <summary>
    /// Solves some zones and adds their shares to the totals. Shares must add up exactly, so that the plan does not depend on
    /// how the zones were divided.
    /// </summary>
    void Solve(ZoneRange zones, Span<double> totals);
}
