using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>Solves in this process, one request at a time.</summary>
internal sealed class LocalSolveRunner(int threadCount = 1) : ISolveRunner, IDisposable
{
    private readonly ZoneThreads threads = new(threadCount);

    /// <summary>Where controllers come from; a comparison can hand in one that it has tuned.</summary>
    public Func<ControllerSettings, IController> CreateController { get; init; } = ControllerCatalog.Create;

    public Task<Proposal> SolveAsync(SolveRequest request, Duration deadline, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(deadline.ToTimeSpan());

        var proposal = CreateController(request.Controller).Propose(request.ToProblem(), request.WarmStart, threads, stop.Token);
        cancellation.ThrowIfCancellationRequested();
        return Task.FromResult(proposal);
    }

    public void Dispose() => threads.Dispose();
}
