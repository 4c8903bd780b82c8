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

/// <summary>
/// The service's steps for one building, on someone else's clock: it stores rows, refits each day, plans each slot once, and serves
/// setpoints as in live mode.
/// </summary>
internal sealed class Cosimulation(BuildingData start, ISolveRunner runner)
{
    private readonly List<Plan> plans = [];
    private Carryover? carryover, carriedIn;
    private Served served = Served.Nothing;
    private Instant? refittedAt = start.Learned?.CheckedAt;

    public BuildingData Data { get; private set; } =
        start with { Config = start.Config with { Control = start.Config.Control with { Mode = ControlMode.Live } } };

    /// <summary>That of the newest slot.</summary>
    public Plan? Plan => plans.LastOrDefault();

    /// <summary>What the newest slot's readings show, of sensors, equipment and comfort.</summary>
    public IEnumerable<Fault> Faults => (carryover?.Health.Faults ?? []).Select(FaultCodes.Explain);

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
        {
            if (Learner.IsDue(Data.Config, refittedAt, slot))
                (Data, refittedAt) = (Data.With(Learner.Refit(Data, cancellation)), slot);

            carriedIn = Plan?.Slot == slot ? carriedIn : carryover;
            (var plan, carryover) = await SlotPlanner.PlanAsync(new(Data, slot) { Previous = carriedIn }, runner, SystemClock.Instance, cancellation);
            plans.RemoveAll(older => older.Slot == slot || older.Slot < slot - Data.Config.Step * SetpointMaker.OldestPlanSteps);
            plans.Add(plan);
            IsOutdated = false;
        }

        var limits = LimitsInForce.Of(Data, now);
        var setpoints = SetpointMaker.Make(limits, plans, [], now, served);
        served = served.Then(setpoints, limits);
        return setpoints;
    }
}
