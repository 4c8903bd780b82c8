using HvacCloud.Formats.Buildings;
using HvacCloud.Service.Storage;
using HvacCloud.Service.Telemetry;
using Microsoft.Extensions.Logging;
using NodaTime;

namespace HvacCloud.Service.Planning.Scheduling;

/// <summary>
/// Turns a queue message into an orchestration. A request goes back into the queue until its plan is stored, so it ends in a plan
/// even if its orchestration is lost, as it is to a deployment with a new task hub.
/// </summary>
internal sealed class PlanStarter(
    BuildingStore buildings,
    PlanStore plans,
    PlanQueue queue,
    PlanCommitter committer,
    PlanningMetrics metrics,
    TimeProvider time,
    ILogger<PlanStarter> log)
{
    /// <summary>Handles a message. It is safe to repeat, and should be repeated if it throws.</summary>
    public async Task HandleAsync(string message, IOrchestrations orchestrations, CancellationToken cancellation)
    {
        switch (PlanMessage.Parse(message))
        {
            case PlanRequest request:
                await StartAsync(request, orchestrations, cancellation);
                break;
            case TickRecheck recheck:
                await RecheckAsync(recheck, cancellation);
                break;
            default:
                await queue.SetAsideAsync(message, cancellation);
                metrics.CountUnreadableRequest();
                log.RequestSetAside(PlanQueue.PoisonQueue);
                break;
        }
    }

    private Task RecheckAsync(TickRecheck recheck, CancellationToken cancellation) => Parallel.ForEachAsync(
        recheck.Buildings,
        new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation },
        async (building, token) =>
        {
            var request = new PlanRequest(building.Id, recheck.Slot, recheck.RequestedAt, building.Generation);
            if (!await plans.ExistsAsync(building, Instant.FromDateTimeOffset(recheck.Slot), preview: false, token))
                await queue.SendAsync(request, TimeSpan.Zero, token);
        });

    private async Task StartAsync(PlanRequest request, IOrchestrations orchestrations, CancellationToken cancellation)
    {
        if (await FindUnplannedAsync(request, cancellation) is not { } building)
            return;

        using var span = PlanningTraces.Start(Protocol.PlanSlot)
            ?.SetTag("hvac.building", request.BuildingId)
            .SetTag("hvac.slot", request.Slot);
        var deadline = new Deadline(request.RequestedAt, building.Config.Control.DeadlineSeconds);
        var now = time.GetUtcNow();
        if (request.Again && deadline.WithinAMinute() is var hurried && now < hurried.Lost)
            deadline = hurried;

        var order = new PlanOrder(building.Ref, request.Slot, deadline, span?.Id, request.Preview, request.Again);
        if (now >= deadline.Lost)
        {
            await committer.FailAsync(PlanFailure.Late(order), cancellation);
            return;
        }

        await orchestrations.StartAsync(Protocol.PlanSlot, order.InstanceId, order, cancellation);
        if (!request.HasRecheck)
        {
            var again = request with { Generation = building.Ref.Generation };
            await queue.SendAsync(again, deadline.NextCheck(now) - now, cancellation);
        }
    }

    private async Task<StoredBuilding?> FindUnplannedAsync(PlanRequest request, CancellationToken cancellation)
    {
        // The second look at a request that went well takes one small read.
        var (slot, preview) = (Instant.FromDateTimeOffset(request.Slot), request.Preview);
        if (request.Generation is { } life && await IsPlannedAsync(new(request.BuildingId, life)))
            return null;

        var building = await buildings.FindAsync(request.BuildingId, cancellation);
        if (building is null)
            return null;

        if (building.Config.Control.Mode == ControlMode.Off)
        {
            // Otherwise its location would say "on its way" for ever, once the building is switched on again.
            await plans.ForgetRequestAsync(building.Ref, slot, preview, cancellation);
            return null;
        }

        if (request.Generation is not null)
            return request.Generation == building.Ref.Generation ? building : null;
        return await IsPlannedAsync(building.Ref) ? null : building;

        async Task<bool> IsPlannedAsync(BuildingRef planned) => request.Again
            ? (await plans.FindAsync(planned, slot, cancellation))?.RevisedAt >= Instant.FromDateTimeOffset(request.RequestedAt)
            : await plans.ExistsAsync(planned, slot, preview, cancellation);
    }
}

/// <summary>The durable engine's client, which is all that differs between the two hosts.</summary>
internal interface IOrchestrations
{
    /// <summary>Starts an orchestration, unless one with that id is still running.</summary>
    Task StartAsync(string name, string instanceId, object input, CancellationToken cancellation);

    /// <summary>Deletes the histories of ended orchestrations that began before a time, until the timeout.</summary>
    Task<HistoriesPurged> PurgeAsync(DateTimeOffset before, TimeSpan timeout, CancellationToken cancellation);
}

/// <param name="IsComplete">False where some are left.</param>
internal sealed record HistoriesPurged(int Count, bool IsComplete);
