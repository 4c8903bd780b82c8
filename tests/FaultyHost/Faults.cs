using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.FaultyHost;

/// <summary>What goes wrong in a solve's third round. A building chooses by its AHU's id.</summary>
internal sealed class Faults
{
    public const string Throws = "throws";
    public const string ThrowsOnce = "throws-once";

    /// <summary>Every zone blocks until the faults end, heeding no deadline.</summary>
    public const string Hangs = "hangs";

    public const int SoundRounds = 2;
    public const string Hanging = "A zone hangs.";
    public const string Ended = "The faults have ended.";

    private readonly TaskCompletionSource ended = new();
    private int throwsSoFar;

    public void End() => ended.TrySetResult();

    public void Strike(Problem problem, ZoneRange zones, int round)
    {
        if (round != SoundRounds || ended.Task.IsCompleted)
            return;

        switch (problem.Building.Ahus[0].Id)
        {
            case Throws when zones.First == 0:
                throw new InvalidOperationException("Broken " + new string('x', 100 << 10));
            case ThrowsOnce when Interlocked.Increment(ref throwsSoFar) == 1:
                throw new InvalidOperationException("Broken, this once.");
            case Hangs:
                Console.WriteLine($"{Hanging} Its building has {problem.ZoneCount}.");
                ended.Task.Wait();
                break;
        }
    }
}
