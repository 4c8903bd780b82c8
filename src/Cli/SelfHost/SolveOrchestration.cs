using HvacCloud.Service.Planning;
using HvacCloud.Service.Planning.Running;
using HvacCloud.Service.Planning.Solving;
using HvacCloud.Service.Storage;
using HvacCloud.Solver.Controllers;
using Microsoft.DurableTask;

namespace HvacCloud.Cli.SelfHost;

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
