namespace HvacCloud.Solver.Execution;

/// <summary>
/// Runs rounds in this process, straight on the workspace: nothing is serialised, and a round allocates nothing.
/// </summary>
internal sealed class ThreadExecutor : IExecutor
{
    private readonly Workspace workspace;
    private readonly ZoneThreads threads;
    private readonly CancellationToken deadline;
    private readonly (IZoneWorker Worker, ZoneRange Zones, double[] Totals)[] parts;
    private readonly Action<int> solvePart;

    public ThreadExecutor(Workspace workspace, ZoneThreads threads, CancellationToken deadline)
    {
        var zoneCount = workspace.Problem.ZoneCount;
        var partCount = Math.Clamp(zoneCount / workspace.LeastZonesPerThread, 1, threads.Count);
        this.workspace = workspace;
        this.threads = partCount > 1 ? threads : ZoneThreads.One;
        this.deadline = deadline;
        solvePart = SolvePart;

        parts = new (IZoneWorker, ZoneRange, double[])[partCount];
        for (int index = 0, first = 0; index < partCount; index++)
        {
            var end = index == partCount - 1 ? zoneCount : workspace.CutAt(zoneCount * (index + 1) / partCount);
            parts[index] = (workspace.CreateWorker(), new ZoneRange(first, end - first), new double[workspace.TotalsLength]);
            first = end;
        }
    }

    public ValueTask<bool> RunAsync(Stage stage)
    {
        var status = workspace.Begin(stage);
        while (status == StageStatus.NeedsRound)
            status = RunRound();
        return ValueTask.FromResult(status == StageStatus.Settled);
    }

    public StageStatus RunRound()
    {
        deadline.ThrowIfCancellationRequested();
        threads.Run(solvePart);

        var totals = parts[0].Totals;
        foreach (var part in parts.AsSpan(1))
        {
            for (var i = 0; i < totals.Length; i++)
                totals[i] += part.Totals[i];
        }

        return workspace.Gather(totals);
    }

    private void SolvePart(int index)
    {
        if (index >= parts.Length)
            return;

        var (worker, zones, totals) = parts[index];
        Array.Clear(totals);
        worker.Solve(zones, totals);
    }
}
