using System.Text.Json;
using HvacCloud.Control.Planning;
using HvacCloud.Service;
using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Scheduling;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Controllers;
using Microsoft.DurableTask;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using NodaTime;

namespace HvacCloud.SelfHost;

/// <summary>Solves as the service does, with the same activities on the same engine, but in a task hub of its own.</summary>
internal sealed class DurableSolveRunner : ISolveRunner, IAsyncDisposable
{
    public const string TaskHub = Protocol.TaskHub + "Local";
    public const string RunsContainer = StorageNames.Runs + "-local";

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>The engine retries without end, so how long storage may stay silent is decided here.</summary>
    private static readonly TimeSpan StorageTimeout = TimeSpan.FromSeconds(20);

    private readonly StorageConnection storage;
    private readonly int zonesPerActivity;
    private readonly ServiceProvider services;
    private readonly SolveOrchestration orchestration;
    private readonly DurableEngine engine;

    private DurableSolveRunner(StorageConnection storage, int zonesPerActivity, Action<IServiceCollection>? customise)
    {
        var collection = new ServiceCollection()
            .AddSingleton(storage.Account)
            .AddHvacSolving(RunsContainer)
            .AddSingleton<SolveOrchestration>();
        customise?.Invoke(collection);
        (this.storage, this.zonesPerActivity, services) = (storage, zonesPerActivity, collection.BuildServiceProvider());
        orchestration = services.GetRequiredService<SolveOrchestration>();
        engine = orchestration.AddTo(new DurableEngine(storage.Text, TaskHub, NullLoggerFactory.Instance).WithSolving(services));
    }

    /// <param name="connection">A storage account, or null for an Azurite that lasts as long as the runner.</param>
    /// <param name="progress">Hears of Azurite's first installation.</param>
    /// <param name="customise">Replaces services, such as where controllers come from.</param>
    /// <exception cref="StorageUnavailableException">The account does not answer.</exception>
    public static async Task<DurableSolveRunner> StartAsync(
        string? connection,
        int zonesPerActivity,
        Action<string> progress,
        CancellationToken cancellation,
        Action<IServiceCollection>? customise = null)
    {
        var storage = await StorageConnection.OpenAsync(connection, dataFolder: null, progress, cancellation);
        var runner = new DurableSolveRunner(storage, zonesPerActivity, customise);
        try
        {
            await ReachAsync(runner.StartEngineAsync(cancellation));
            return runner;
        }
        catch
        {
            await runner.DisposeAsync();
            throw;
        }
    }

    public async Task<Proposal> SolveAsync(SolveRequest request, Duration deadline, CancellationToken cancellation)
    {
        var inputs = services.GetRequiredService<FrozenInputs>();
        var run = new Run($"solve_{Guid.NewGuid():N}", TraceParent: null);
        try
        {
            var cutoff = DateTimeOffset.UtcNow + deadline.ToTimeSpan();
            var job = await inputs.FreezeAsync(run, new FrozenSolve(request, zonesPerActivity), cutoff, cancellation);
            await ReachAsync(engine.StartAsync(SolveOrchestration.Name, run.Name, job, cancellation));
            var failure = await WaitForEndAsync(run, cancellation);
            await inputs.ReleaseAsync(job, cancellation);
            return failure is null
                ? await orchestration.ReadProposalAsync(job, cancellation)
                : throw new InvalidOperationException(failure);
        }
        catch (StorageUnavailableException exception)
        {
            throw new RunnerUnavailableException(exception.Message, exception);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await engine.StopAsync(CancellationToken.None);
        engine.Dispose();
        await services.DisposeAsync();
        await storage.DisposeAsync();
    }

    private static async Task ReachAsync(Task call)
    {
        try
        {
            await call.WaitAsync(StorageTimeout);
        }
        catch (Exception exception) when (exception is not OperationCanceledException { InnerException: null })
        {
            var why = exception is TimeoutException
                ? "it does not answer."
                : ActivityFailureException.Summarise(exception.GetBaseException().Message);
            throw new RunnerUnavailableException($"Storage cannot be reached: {why}", exception);
        }
    }

    private async Task StartEngineAsync(CancellationToken cancellation)
    {
        await engine.StartAsync(cancellation);

        // No housekeeping runs for this hub, so each use clears up after the earlier ones, as far as it gets meanwhile.
        var dayAgo = DateTimeOffset.UtcNow.AddDays(-1);
        _ = Task.WhenAll(
            engine.PurgeAsync(dayAgo, Housekeeping.HistoryCallTimeout, cancellation),
            services.GetRequiredService<RunBlobs>().PurgeAsync(dayAgo, cancellation));
    }

    /// <returns>Why the solve failed, or null if it did not.</returns>
    private async Task<string?> WaitForEndAsync(Run run, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(PollInterval, cancellation);
            var looking = engine.FindEndAsync(run.Name);
            await ReachAsync(looking);
            if (await looking is { } end)
                return end.FailureDetails?.ErrorMessage
                    ?? JsonSerializer.Deserialize<string?>(end.Output is { Length: > 0 } output ? output : "null");
        }
    }
}

/// <summary>
/// The service's rounds without its two ends: frozen inputs come in, and a proposal goes out, by way of a blob.
/// </summary>
internal sealed class SolveOrchestration(
    ControllerFactory controllers, RoundActivities rounds, RunBlobs blobs, ActivityRunner runner)
{
    public const string Name = "Solve";

    private const string StoreProposal = nameof(StoreProposal);
    private const string Blob = "proposal.json";

    /// <summary>How long after the cutoff a controller may still take to conclude.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(2);

    public DurableEngine AddTo(DurableEngine engine) => engine
        .Orchestration<SolveJob, string?>(Name, RunAsync)
        .Activity<SolveOutcome, Done?>(StoreProposal, StoreProposalAsync);

    public async Task<Proposal> ReadProposalAsync(SolveJob job, CancellationToken cancellation) =>
        (await blobs.ReadAsync(job.Run, Blob, cancellation)).ToObjectFromJson<Proposal>(StoredFormat.Json)!;

    /// <returns>Why there is no proposal, or null if there is one.</returns>
    private async Task<string?> RunAsync(TaskOrchestrationContext context, SolveJob job)
    {
        try
        {
            var outcome = await DurableExecutor.RunRoundsAsync(context, job, controllers);
            return await context.CallAsync<Done?>(StoreProposal, outcome) is null ? "It did not stop at its deadline." : null;
        }
        catch (TaskFailedException exception)
        {
            return exception.Reason();
        }
    }

    private Task<Done?> StoreProposalAsync(SolveOutcome outcome) =>
        runner.RunAsync(StoreProposal, outcome.Job.Run, outcome.Job.Cutoff + Grace, async cancellation =>
        {
            var proposal = await rounds.ProposeAsync(outcome, cancellation);
            await blobs.CreateAsync(
                outcome.Job.Run, Blob, BinaryData.FromObjectAsJson(proposal, StoredFormat.Json), cancellation);
            return new Done();
        });
}
