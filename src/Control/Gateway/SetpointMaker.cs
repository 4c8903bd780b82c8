using HvacCloud.Control.Data;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Gateway;

/// <summary>Turns stored plans, overrides and the mode into the setpoints for one moment.</summary>
internal static class SetpointMaker
{
    /// <summary>How many steps after its own a plan may still be followed.</summary>
    public const int OldestPlanSteps = 2;

    private static readonly Duration LeaseGrace = Duration.FromMinutes(10);

    /// <summary>The slots whose plans can serve a moment, newest first.</summary>
    public static IEnumerable<Instant> CandidateSlots(BuildingConfig config, Instant now) =>
        Enumerable.Range(0, OldestPlanSteps + 1).Select(age => Slots.Of(now, config.Step) - config.Step * age);

    /// <param name="plans">Any plans, in any order; only those of <see cref="CandidateSlots"/> matter.</param>
    /// <param name="served">Null where nothing has been served before.</param>
    public static Setpoints Make(
        LimitsInForce limits, IEnumerable<Plan> plans, IReadOnlyList<Override> overrides, Instant now, Served? served = null)
    {
        var (config, slot, mode) = (limits.Config, limits.Slot, limits.Config.Control.Mode);
        var validUntil = slot + config.Step + LeaseGrace;
        var step = plans
            .Where(plan => plan.Slot >= slot - config.Step * OldestPlanSteps)
            .OrderByDescending(plan => plan.Slot)
            .SelectMany(plan => plan.Steps)
            .FirstOrDefault(step => step.Time == slot && Fits(step, config.Model));
        if (step is null)
            return new(Release: true, ReasonToRelease(config, now) ?? "There is no recent plan.", mode, validUntil, null, null);

        var (ahus, zones) = StepSetpoints.Of(limits, step, overrides, now);
        (ahus, zones) = new SetpointGuard(limits, overrides, served ?? Served.Nothing, now).Hold(ahus, zones, step.Zones);
        return new(Release: !config.IsInControlAt(now), ReasonToRelease(config, now), mode, validUntil, ahus, zones);
    }

    private static string? ReasonToRelease(BuildingConfig config, Instant now) => config.Control.Mode switch
    {
        ControlMode.Shadow => "The building is in shadow mode.",
        ControlMode.Off => "The building is in off mode.",
        ControlMode.Trial when !config.IsInControlAt(now) => "The trial gives today to the building's own controls.",
        _ => null,
    };

    /// <summary>The building may have been changed since the plan was made.</summary>
    private static bool Fits(PlanStep step, Building building) =>
        step.Zones.Select(zone => zone.Id).SequenceEqual(building.Zones.Select(zone => zone.Id))
        && step.Ahus.Select(ahu => ahu.Id).SequenceEqual(building.Ahus.Select(ahu => ahu.Id));
}
