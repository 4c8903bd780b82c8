using HvacCloud.Control.Calibration;
using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Status;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Control.Loop;

/// <summary>What the service stores of a building between two polls, besides its rows and its model.</summary>
/// <param name="CarriedIn">What the newest slot was planned from, should it have to be planned again.</param>
internal sealed record SlotMemory(
    IReadOnlyList<Plan> Plans, Carryover? Carryover, Carryover? CarriedIn, Served Served, Instant? RefittedAt);

/// <summary>
/// The service's steps for one building, on someone else's clock: it stores rows, refits each day, plans each slot once, and
/// serves setpoints as in live mode.
/// </summary>
internal sealed class Cosimulation(BuildingData start, ISolveRunner runner)
{
    /// <summary>Given another's, it goes on where that one stopped.</summary>
    public SlotMemory Memory { get; set; } = new([], null, null, Served.Nothing, start.Learned?.CheckedAt);

    public IReadOnlyList<Override> Overrides { get; set; } = [];

    public BuildingData Data { get; private set; } =
        start with { Config = start.Config with { Control = start.Config.Control with { Mode = ControlMode.Live } } };

    /// <summary>That of the newest slot.</summary>
    public Plan? Plan => Memory.Plans is [.., var newest] ? newest : null;

    /// <summary>What the newest slot's readings show, of sensors, equipment and comfort.</summary>
    public IEnumerable<Fault> Faults => (Memory.Carryover?.Health.Faults ?? []).Select(FaultCodes.Explain);

    public void Store(TableSchema table, IEnumerable<Row> rows) => Data[table].Add(rows);

    /// <summary>Each takes the place of the one with its id. A change has the present slot planned again.</summary>
    public void Store(IReadOnlyList<DemandResponseEvent> events)
    {
        if (events.All(Data.Events.Contains))
            return;

        Data = Data with { Events = [.. events.UnionBy(Data.Events, one => one.Id)] };
        IsOutdated = true;
    }

    private bool IsOutdated { get; set; }

    /// <param name="now">No earlier than the slot of the call before.</param>
    public async Task<Setpoints> AnswerAsync(Instant now, CancellationToken cancellation)
    {
        var slot = Slots.Of(now, Data.Config.Step);
        if (Plan?.Slot != slot || IsOutdated)
            await PlanAsync(slot, cancellation);

        var limits = LimitsInForce.Of(Data, now);
        var setpoints = SetpointMaker.Make(limits, Memory.Plans, Overrides, now, Memory.Served);
        Memory = Memory with { Served = Memory.Served.Then(setpoints, limits) };
        return setpoints;
    }

    private async Task PlanAsync(Instant slot, CancellationToken cancellation)
    {
        if (Learner.IsDue(Data.Config, Memory.RefittedAt, slot))
            (Data, Memory) = (Data.With(Learner.Refit(Data, cancellation)), Memory with { RefittedAt = slot });

        var carriedIn = Plan?.Slot == slot ? Memory.CarriedIn : Memory.Carryover;
        var request = new SlotRequest(Data, slot) { Previous = carriedIn, Overrides = Overrides };
        var (plan, carryover) = await SlotPlanner.PlanAsync(request, runner, SystemClock.Instance, cancellation);
        var older = Memory.Plans.Where(old => SetpointMaker.CandidateSlots(Data.Config, slot).Skip(1).Contains(old.Slot));
        (Memory, IsOutdated) = (Memory with { Plans = [.. older, plan], Carryover = carryover, CarriedIn = carriedIn }, false);
    }
}
