using System.Runtime.ExceptionServices;

namespace HvacCloud.Solver.Execution;

/// <summary>
/// Threads that wait between rounds, because a round can be shorter than the thread pool takes to wake. They serve one
/// solve at a time, and the calling thread is the first of them.
/// </summary>
internal sealed class ZoneThreads : IDisposable
{
    private readonly Barrier? barrier;
    private Thread[]? helpers;
    private Action<int>? work;
    private ExceptionDispatchInfo? failure;

    public ZoneThreads(int count)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        Count = count;
        barrier = count > 1 ? new Barrier(count) : null;
    }

    /// <summary>The calling thread alone. Any number of solves may share it.</summary>
    public static ZoneThreads One { get; } = new(1);

    public int Count { get; }

    /// <summary>Runs the work once on each thread, with the thread's index, and returns when all are done.</summary>
    public void Run(Action<int> workByThread)
    {
        if (barrier is null)
        {
            workByThread(0);
            return;
        }

        helpers ??= StartHelpers(barrier);
        (work, failure) = (workByThread, null);
        Join(barrier, 0);
        failure?.Throw();
    }

    public void Dispose()
    {
        if (helpers is not null)
        {
            work = null;
            barrier?.SignalAndWait();
            Array.ForEach(helpers, helper => helper.Join());
            helpers = null;
        }

        barrier?.Dispose();
    }

    private Thread[] StartHelpers(Barrier meeting) => [.. Enumerable.Range(1, Count - 1).Select(index =>
    {
        var helper = new Thread(() => Serve(meeting, index)) { IsBackground = true, Name = $"zones {index}" };
        helper.Start();
        return helper;
    })];

    private void Serve(Barrier meeting, int index)
    {
        while (Join(meeting, index))
        {
        }
    }

    /// <summary>Takes part in one round; false when there will be no more.</summary>
    private bool Join(Barrier meeting, int index)
    {
        meeting.SignalAndWait();
        if (work is null)
            return false;

        try
        {
            work(index);
        }
        catch (Exception exception)
        {
            failure = ExceptionDispatchInfo.Capture(exception);
        }

        meeting.SignalAndWait();
        return true;
    }
}
