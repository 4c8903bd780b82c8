using HvacCloud.Formats.Plans;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>A plan without its steps, as lists show it.</summary>
/// <param name="PowerKw">In its first step; absent for a failed plan.</param>
internal sealed record PlanSummary(
    Instant Slot,
    PlanStatus Status,
    Instant CreatedAt,
    string Controller,
    int Rounds,
    double SolveSeconds,
    double Cost,
    int ViolationCount,
    int WarningCount,
    double? PowerKw = null)
{
    public static PlanSummary Of(Plan plan) => new(
        plan.Slot,
        plan.Status,
        plan.CreatedAt,
        plan.Controller,
        plan.Rounds,
        plan.SolveSeconds,
        plan.Cost,
        plan.Violations.Count,
        plan.Warnings.Count,
        plan.Steps is [var first, ..] ? first.PowerKw : null);
}

/// <summary>The plans, and the requests for them. A stored plan is final.</summary>
internal sealed class PlanStore(StorageAccount account, CarryoverStore carryovers, ActivityStore activity)
{
    public const string Kind = "plans";

    private readonly SlotBlobs<Plan> plans = new(account, Kind, PlanSummary.Of);
    private readonly SlotBlobs<Request> requests = new(account, "requests");

    /// <summary>Commits a plan unless its slot has one. Its carryover, if any, is stored first. It is safe to repeat.</summary>
    /// <returns>The slot's plan: this very one, or that of a writer who came first.</returns>
    public async Task<Plan> CreateAsync(BuildingRef building, Plan plan, CancellationToken cancel)
    {
        var winner = await plans.CreateAsync(building, plan.Slot, plan, cancel);
        await NoteAsync(building, winner, cancel);
        return winner;
    }

    /// <summary>Brings the building's status up to a stored plan.</summary>
    public async Task NoteAsync(BuildingRef building, Plan plan, CancellationToken cancel)
    {
        var carryover = await carryovers.FindAsync(building, plan.Slot, cancel);
        await activity.RecordPlanAsync(building, plan, carryover?.Health.SensorFaults, cancel);
    }

    public Task<Plan?> FindAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        plans.FindAsync(building, slot, cancel);

    public Task<bool> ExistsAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        plans.ExistsAsync(building, slot, cancel);

    /// <summary>The plans from one time to another, both included, earliest first.</summary>
    public IAsyncEnumerable<PlanSummary> ListAsync(BuildingRef building, Instant? from, Instant? to, CancellationToken cancel) =>
        plans.ListAsync(building, from, to, cancel).Select(item => JsonBlobs.SummaryOf<PlanSummary>(item.Blob));

    /// <summary>Notes that a slot's plan was asked for, which tells a plan that is on its way from one that is not.</summary>
    public Task RecordRequestAsync(BuildingRef building, Instant slot, Instant now, CancellationToken cancel) =>
        requests.CreateAsync(building, slot, new Request(now), cancel);

    /// <summary>Notes that a plan which was asked for will not come.</summary>
    public Task ForgetRequestAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        requests.DeleteAsync(building, slot, cancel);

    public Task<bool> WasRequestedAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        requests.ExistsAsync(building, slot, cancel);

    private sealed record Request(Instant RequestedAt);
}
