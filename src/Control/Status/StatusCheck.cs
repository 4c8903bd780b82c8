using HvacCloud.Control.Data;
using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Buildings;
using NodaTime;
using static HvacCloud.Control.Status.FaultCodes;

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

    /// <summary>When the zones or the AHUs became others than those of the newest good plan.</summary>
    public Instant? UnplannedSince { get; init; }
}

/// <summary>Judges a building's health. Faults are worked out afresh each time, so they clear when their cause does.</summary>
internal static class StatusCheck
{
    public static BuildingStatus Of(ControlSettings control, Duration step, int horizonSteps, StatusFacts facts, Instant now)
    {
        List<Fault> faults = [.. Silence(control, step, facts, now)];
        var down = false;
        if (control.Mode != ControlMode.Off)
        {
            var noPlanSince = NoPlanSince(step, horizonSteps, facts, now);
            if (control.Mode is ControlMode.Live or ControlMode.Trial)
                faults.AddRange(LossOfControl(step, facts, noPlanSince, now));

            // In shadow mode, a building that only waits for its next plan has lost nothing.
            List<Fault> ofPlanning = [.. PlanningFaults(control, step, step * horizonSteps, facts, now)];
            down = faults.Count > 0 || (noPlanSince is not null && ofPlanning.Exists(IsMissedPlan));
            faults.AddRange(ofPlanning);

            // Setpoints that never reach the building say nothing of its boxes.
            var isWritten = control.Mode != ControlMode.Shadow && !faults.Exists(fault => fault.Code == GatewayNotPolling);
            faults.AddRange((facts.Plans?.Faults ?? []).Where(fault => isWritten || fault.Code != BoxNotFollowing));
        }

        faults = [.. faults.Concat(facts.GatewayFaults).Select(Explain).OrderByDescending(fault => fault.Severity)];
        var health = down ? Health.Down : faults.Count > 0 ? Health.Degraded : Health.Ok;
        return new BuildingStatus(health, facts.LastMeasurement, facts.Plans?.Slot, facts.LastPoll, facts.ForecastUntil, faults);
    }

    private static bool IsMissedPlan(Fault fault) => fault.Code is PlanFailed or PlanOverdue;

    private static IEnumerable<Fault> Silence(ControlSettings control, Duration step, StatusFacts facts, Instant now)
    {
        if (facts.LastMeasurement > now + step)
            yield return new(GatewaySilent, null, facts.Created, "The only readings are dated in the future.");
        else if (!(now - facts.LastMeasurement <= Duration.FromMinutes(control.MaxMeasurementAgeMinutes)))
            yield return new(GatewaySilent, null, facts.LastMeasurement ?? facts.Created);
    }

    /// <summary>Since when no stored plan has had a step to serve; null while one has.</summary>
    private static Instant? NoPlanSince(Duration step, int horizonSteps, StatusFacts facts, Instant now)
    {
        var ends = facts.Plans?.LastGoodPlan + step * Math.Min(horizonSteps, SetpointMaker.OldestPlanSteps + 1) ?? facts.Created;
        var since = Instant.Min(ends, facts.UnplannedSince ?? ends);
        return since <= now ? since : null;
    }

    private static IEnumerable<Fault> LossOfControl(Duration step, StatusFacts facts, Instant? noPlanSince, Instant now)
    {
        if (noPlanSince is { } since)
            yield return new(Released, null, since);

        // A lease outlasts its step by ten minutes, so a gateway that has not asked for two steps has let go.
        var lastPoll = facts.LastPoll ?? facts.Created;
        if (lastPoll + step * 2 < now)
            yield return new(GatewayNotPolling, null, lastPoll);
    }

    private static IEnumerable<Fault> PlanningFaults(
        ControlSettings control, Duration step, Duration horizon, StatusFacts facts, Instant now)
    {
        if (facts.Plans?.FailingSince is { } failingSince)
            yield return new(PlanFailed, null, failingSince);

        var nextSlot = (facts.Plans?.Slot ?? facts.Created) + step;
        if (nextSlot + Duration.FromSeconds(control.DeadlineSeconds) < now)
            yield return new(PlanOverdue, null, nextSlot);

        if (facts.Plans?.StoppedSince is { } stoppedSince)
            yield return new(PlanStopped, null, stoppedSince);

        if (facts.ForecastUntil is not { } until || until < Slots.Of(now, step) + horizon)
            yield return new(ForecastRunningOut, null, Instant.Min(facts.ForecastUntil - horizon ?? facts.Created, now));
    }
}
