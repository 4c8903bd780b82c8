using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Buildings;
using NodaTime;

namespace HvacCloud.Control.Status;

/// <summary>What the store knows of a building's recent life.</summary>
/// <param name="Created">Since when the building exists: the start of a fault such as "never measured".</param>
/// <param name="ForecastUntil">The <see cref="Series.EndOf"/> the outdoor temperatures.</param>
/// <param name="Plans">From the newest <see cref="Planning.Carryover"/>.</param>
internal sealed record StatusFacts(
    Instant Created, Instant? LastMeasurement, Instant? LastPoll, Instant? ForecastUntil, PlanHealth? Plans)
{
    /// <summary>What the building's gateways say is wrong.</summary>
    public IReadOnlyList<Fault> GatewayFaults { get; init; } = [];
}

/// <summary>Judges a building's health. Faults are worked out afresh each time, so they clear when their cause does.</summary>
internal static class StatusCheck
{
    public const string GatewaySilent = "gateway-silent";
    public const string GatewayNotPolling = "gateway-not-polling";
    public const string ForecastRunningOut = "forecast-running-out";
    public const string PlanFailed = "plan-failed";
    public const string PlanOverdue = "plan-overdue";

    public static BuildingStatus Of(ControlSettings control, Duration step, int horizonSteps, StatusFacts facts, Instant now)
    {
        var planning = control.Mode != ControlMode.Off;
        var silentSince = facts.LastMeasurement + Duration.FromMinutes(control.MaxMeasurementAgeMinutes) ?? facts.Created;
        var silent = facts.LastMeasurement is null || silentSince < now;

        List<Fault> faults = silent ? [new(GatewaySilent, null, Instant.Min(silentSince, now))] : [];
        faults.AddRange(facts.GatewayFaults);
        if (planning)
            faults.AddRange(PlanningFaults(control, step, step * horizonSteps, facts, now));

        var health = planning && (silent || HasNoPlanToFollow(step, facts.Plans, now)) ? Health.Down
            : faults.Count > 0 ? Health.Degraded
            : Health.Ok;
        return new BuildingStatus(health, facts.LastMeasurement, facts.Plans?.Slot, facts.LastPoll, facts.ForecastUntil, faults);
    }

    private static IEnumerable<Fault> PlanningFaults(
        ControlSettings control, Duration step, Duration horizon, StatusFacts facts, Instant now)
    {
        // A lease outlasts its step by ten minutes, so a gateway that has not asked for two steps has let go.
        var pollDue = (facts.LastPoll ?? facts.Created) + step * 2;
        if (control.Mode is ControlMode.Live or ControlMode.Trial && pollDue < now)
            yield return new Fault(GatewayNotPolling, null, pollDue);

        if (facts.ForecastUntil is not { } until || until < Slots.Of(now, step) + horizon)
            yield return new Fault(ForecastRunningOut, null, Instant.Min(facts.ForecastUntil - horizon ?? facts.Created, now));

        if (facts.Plans?.FailingSince is { } failingSince)
            yield return new Fault(PlanFailed, null, failingSince);

        var planDue = (facts.Plans?.Slot ?? facts.Created) + step + Duration.FromSeconds(control.DeadlineSeconds);
        if (planDue < now)
            yield return new Fault(PlanOverdue, null, planDue);

        foreach (var fault in facts.Plans?.SensorFaults ?? [])
            yield return fault;
    }

    private static bool HasNoPlanToFollow(Duration step, PlanHealth? plans, Instant now) =>
        plans is not null && !(plans.LastGoodPlan >= Slots.Of(now, step) - step * SetpointMaker.OldestPlanSteps);
}
