using HvacCloud.Service.Planning.Running;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;

namespace HvacCloud.Service.Planning.Solving;

/// <summary>
/// The steps of a solve, each on a blank workspace and a pure function of its message and the frozen inputs. Those that are
/// activities return null once the job's cutoff has passed.
/// </summary>
internal sealed class RoundActivities(
    FrozenInputs inputs,
    PayloadStore payloads,
    ControllerFactory controllers,
    ActivityRunner runner,
    ComputeLimiter limiter,
    TimeProvider time)
{
    public Task<SolveState?> BeginStageAsync(BeginInput input) => RunAsync(Protocol.BeginStage, input.Job, async cancellation =>
    {
        var restore = await LoadAsync(input.Job, input.State, cancellation);
        return await CoordinateAsync(input.Job, workspace =>
        {
            restore(workspace);
            return workspace.Begin(input.Stage);
        }, cancellation);
    });

    public Task<ZonesOutput?> SolveZonesAsync(ZonesInput input) => RunAsync(Protocol.SolveZones, input.Job, async cancellation =>
    {
        var parts = await payloads.UnpackAsync(input.Job.Run, [input.Broadcast, input.Batch.Iterates], cancellation);
        var task = new ZoneTask(input.Batch.Zones, Broadcast: parts[0], Iterates: parts[1]);
        var reply = await ComputeAsync(input.Job, workspace => workspace.Solve(task), cancellation);
        var packed = await payloads.PackAsync(input.Job, [reply.Iterates, reply.Totals], cancellation);
        return new ZonesOutput(reply.Zones, Iterates: packed[0], Totals: packed[1]);
    });

    public Task<SolveState?> GatherRoundAsync(GatherInput input) => RunAsync(Protocol.GatherRound, input.Job, async token =>
    {
        Payload[] packed = [input.Shared, .. input.Replies.SelectMany(reply => new[] { reply.Iterates, reply.Totals })];
        var parts = await payloads.UnpackAsync(input.Job.Run, packed, token);
        var replies = input.Replies.Select((reply, i) => new ZoneReply(reply.Zones, parts[2 * i + 1], parts[2 * i + 2]));
        return await CoordinateAsync(input.Job, workspace => workspace.Gather(parts[0], replies), token);
    });

    /// <summary>The controller's answer: from where its rounds ended or, if there were none, from a whole solve here.</summary>
    public async Task<Proposal> ProposeAsync(SolveOutcome outcome, CancellationToken cancellation)
    {
        var job = outcome.Job;
        if (outcome.State is null)
            return await SolveWholeAsync(job, cancellation);

        var restore = await LoadAsync(job, outcome.State, cancellation);
        return await ComputeAsync(job, workspace =>
        {
            restore(workspace);
            return workspace.Conclude(outcome.Finished);
        }, cancellation);
    }

    private async Task<Proposal> SolveWholeAsync(SolveJob job, CancellationToken cancellation)
    {
        var frozen = await inputs.ReadAsync(job, cancellation);
        return await limiter.RunAsync(() =>
        {
            using var cutoff = new CancellationTokenSource(Deadline.Until(job.Cutoff, time), time);
            return controllers(job.Controller).Propose(
                frozen.Request.ToProblem(), frozen.Request.WarmStart, ZoneThreads.One, cutoff.Token);
        }, cancellation);
    }

    private Task<T?> RunAsync<T>(string activity, SolveJob job, Func<CancellationToken, Task<T>> work)
        where T : class => runner.RunAsync(activity, job.Run, job.Cutoff, work);

    /// <returns>What brings a blank workspace to the state, or to the start of the solve.</returns>
    private async Task<Action<Workspace>> LoadAsync(SolveJob job, SolveState? state, CancellationToken cancellation)
    {
        if (state is null)
        {
            var frozen = await inputs.ReadAsync(job, cancellation);
            return workspace => workspace.Start(frozen.Request.WarmStart);
        }

        var parts = await payloads.UnpackAsync(
            job.Run, [state.Shared, .. state.Batches.Select(batch => batch.Iterates)], cancellation);
        var tasks = state.Batches.Select((batch, i) => new ZoneTask(batch.Zones, Broadcast: [], Iterates: parts[i + 1]));
        return workspace => workspace.Restore(parts[0], tasks);
    }

    private async Task<SolveState> CoordinateAsync(
        SolveJob job, Func<Workspace, StageStatus> step, CancellationToken cancellation)
    {
        var (status, shared, tasks) = await ComputeAsync(
            job, workspace => (step(workspace), workspace.SaveShared(), workspace.SaveTasks(job.ZonesPerActivity)), cancellation);
        var packed = await payloads.PackAsync(
            job, [tasks[0].Broadcast, shared, .. tasks.Select(task => task.Iterates)], cancellation);
        return new SolveState(
            status,
            Shared: packed[1],
            Broadcast: packed[0],
            [.. tasks.Select((task, i) => new ZoneIterates(task.Zones, packed[i + 2]))]);
    }

    private async Task<T> ComputeAsync<T>(SolveJob job, Func<Workspace, T> step, CancellationToken cancellation)
    {
        var frozen = await inputs.ReadAsync(job, cancellation);
        var controller = (DistributedController)controllers(job.Controller);
        return await limiter.RunAsync(() => step(controller.CreateWorkspace(frozen.Request.ToProblem())), cancellation);
    }
}
