using System.Runtime.CompilerServices;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Plans;
using NodaTime;

namespace HvacCloud.Service.Storage;

/// <summary>A plan without its steps, as lists show it.</summary>
/// <param name="PowerKw">In its first step; absent for a failed plan.</param>
/// <param name="Preview">Absent unless true.</param>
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
    double? PowerKw = null,
    bool? Preview = null)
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

/// <summary>
/// The plans, and the requests for them. A stored plan is final, unless an event has it revised. One that is asked for before
/// its slot begins is a preview, and is kept apart, so that the slot is still planned when it comes.
/// </summary>
internal sealed class PlanStore(StorageAccount account, CarryoverStore carryovers, ActivityStore activity)
{
    public const string Kind = "plans";

    private readonly SlotBlobs<Plan> plans = new(account, Kind, PlanSummary.Of);
    private readonly SlotBlobs<Plan> previews = new(account, "previews", plan => PlanSummary.Of(plan) with { Preview = true });

    /// <summary>Raised with a building's id once this process has stored a plan of it.</summary>
    public event Action<string>? Stored;

    /// <summary>Commits a plan unless its slot has one. Its carryover, if any, is stored first. It is safe to repeat.</summary>
    /// <returns>The slot's plan: this very one, or that of a writer who came first.</returns>
    public async Task<Plan> CreateAsync(BuildingRef building, Plan plan, CancellationToken cancel)
    {
        var winner = await plans.CreateAsync(building, plan.Slot, plan, cancel);
        Stored?.Invoke(building.Id);
        await NoteAsync(building, winner, cancel);
        return winner;
    }

    /// <summary>Puts a plan in place of the slot's, unless that is a later revision. It is safe to repeat.</summary>
    /// <returns>Whether it is new there.</returns>
    public async Task<bool> ReviseAsync(BuildingRef building, Plan plan, Carryover carryover, CancellationToken cancel)
    {
        if (!await plans.ReplaceAsync(building, plan.Slot, plan, stored => !(stored.RevisedAt >= plan.RevisedAt), cancel))
            return false;

        Stored?.Invoke(building.Id);
        await carryovers.ReplaceAsync(building, carryover, cancel);
        await NoteAsync(building, plan, cancel);
        return true;
    }

    /// <summary>Brings the building's status up to a stored plan.</summary>
    public async Task NoteAsync(BuildingRef building, Plan plan, CancellationToken cancel)
    {
        var carryover = await carryovers.FindAsync(building, plan.Slot, cancel);
        await activity.RecordPlanAsync(building, plan, carryover?.Health.Faults, cancel);
    }

    public Task<Plan?> FindAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        plans.FindAsync(building, slot, cancel);

    /// <summary>Commits a preview unless its slot has one. Setpoints, the status and later slots know nothing of it.</summary>
    /// <returns>The slot's preview: this very one, or that of a writer who came first.</returns>
    public Task<Plan> CreatePreviewAsync(BuildingRef building, Plan plan, CancellationToken cancel) =>
        previews.CreateAsync(building, plan.Slot, plan, cancel);

    public Task<Plan?> FindPreviewAsync(BuildingRef building, Instant slot, CancellationToken cancel) =>
        previews.FindAsync(building, slot, cancel);

    public Task<bool> ExistsAsync(BuildingRef building, Instant slot, bool preview, CancellationToken cancel) =>
        (preview ? previews : plans).ExistsAsync(building, slot, cancel);

    /// <summary>Each slot's plan, or else its preview, from one time to another, both included, earliest first.</summary>
    public async IAsyncEnumerable<PlanSummary> ListAsync(
        BuildingRef building, Instant? from, Instant? to, [EnumeratorCancellation] CancellationToken cancel)
    {
        IAsyncEnumerable<PlanSummary> Summaries(SlotBlobs<Plan> kind) =>
            kind.ListAsync(building, from, to, cancel).Select(item => JsonBlobs.SummaryOf<PlanSummary>(item.Blob));

        var waiting = new Queue<PlanSummary>(await Summaries(previews).ToListAsync(cancel));
        await foreach (var plan in Summaries(plans))
        {
            while (waiting.TryPeek(out var preview) && preview.Slot <= plan.Slot)
            {
                if (waiting.Dequeue().Slot < plan.Slot)
                    yield return preview;
            }

            yield return plan;
        }

        foreach (var preview in waiting)
            yield return preview;
    }

    /// <summary>Notes that a slot's plan was asked for, which tells a plan that is on its way from one that is not.</summary>
    public Task RecordRequestAsync(BuildingRef building, Instant slot, bool preview, Instant now, CancellationToken cancel) =>
        Requests(preview).CreateAsync(building, slot, new Request(now), cancel);

    /// <summary>Notes that a plan which was asked for will not come.</summary>
    public Task ForgetRequestAsync(BuildingRef building, Instant slot, bool preview, CancellationToken cancel) =>
        Requests(preview).DeleteAsync(building, slot, cancel);

    public Task<bool> WasRequestedAsync(BuildingRef building, Instant slot, bool preview, CancellationToken cancel) =>
        Requests(preview).ExistsAsync(building, slot, cancel);

    private SlotBlobs<Request> Requests(bool preview) => new(account, preview ? "preview-requests" : "requests");

    private sealed record Request(Instant RequestedAt);
}
