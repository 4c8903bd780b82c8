using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Gateway;
using HvacCloud.Control.Sensors;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Planning;

/// <summary>What a plan has to work around: operators' overrides, and the flows of zones that it does not control.</summary>
internal static class Constraints
{
    /// <summary>Writes them into a horizon's steps, and returns what the operator should know.</summary>
    public static List<PlanWarning> Apply(SlotRequest request, StepConditions[] steps)
    {
        var config = request.Data.Config;
        var overrides = request.Overrides.Count > 0 ? Override.ByZone(config.Model, request.Overrides, request.Slot) : null;
        List<PlanWarning> warnings = [];
        for (var index = 0; index < config.Model.Zones.Count; index++)
        {
            var zone = config.Model.Zones[index];
            if (!zone.Controlled)
                KeepMeasuredFlow(request, index, steps, warnings);
            if (overrides?[index] is not { } wish)
                continue;

            for (var step = 0; step < steps.Length && request.Slot + config.Step * step < wish.Until; step++)
                steps[step].Zones[index] = Overridden(steps[step].Zones[index], wish);
            if (wish.FlowKgS < zone.MinFlowKgS || wish.FlowKgS > zone.MaxFlowKgS)
                warnings.Add(new(WarningCodes.OverrideLimited, zone.Id, OverrideLimited(zone, wish, config.Shown.Flow)));
        }

        return warnings;
    }

    private static ZoneConditions Overridden(ZoneConditions conditions, Override wish)
    {
        var band = new Band(conditions.MinTempC, conditions.MaxTempC).With(wish.MinTempC, wish.MaxTempC);
        return conditions with { MinTempC = band.MinTempC, MaxTempC = band.MaxTempC, FixedFlowKgS = wish.FlowKgS };
    }

    private static string OverrideLimited(Zone zone, Override wish, DisplayUnit flow) =>
        $"The override of zone '{zone.Id}' asks for {flow.Text(wish.FlowKgS ?? 0)}, and is held to its box's "
        + $"{flow.Number(zone.MinFlowKgS)} to {flow.Text(zone.MaxFlowKgS)}.";

    private static void KeepMeasuredFlow(SlotRequest request, int index, StepConditions[] steps, List<PlanWarning> warnings)
    {
        var zone = request.Data.Config.Model.Zones[index];
        var flowKgS = MeasuredFlowKgS(request.Data, index, request.Slot);
        var newest = request.Data.Measurements[index, MeasurementTable.FlowKgS]
            .LastKnown((request.Slot + Slots.ReadingGrace).ToUnixTimeTicks());
        if (newest is { } impossible && impossible != flowKgS)
        {
            var flow = request.Data.Config.Shown.Flow;
            var message = $"Zone '{zone.Id}' reports {flow.Text(impossible)}, which its box cannot have, "
                + $"so {flow.Text(flowKgS ?? zone.MinFlowKgS)} is assumed.";
            warnings.Add(new(FaultCodes.FlowOutOfRange, zone.Id, message));
        }
        else if (flowKgS is null)
        {
            var message = $"Zone '{zone.Id}' is not controlled and has no measured flow: its box's minimum is assumed.";
            warnings.Add(new(WarningCodes.FlowMissing, zone.Id, message));
        }

        foreach (var step in steps)
            step.Zones[index] = step.Zones[index] with { FixedFlowKgS = flowKgS ?? zone.MinFlowKgS };
    }

    /// <summary>The newest flow that its box can have, however old: a box that never moves may report only once.</summary>
    public static double? MeasuredFlowKgS(BuildingData data, int zone, Instant slot) =>
        data.Measurements[zone, MeasurementTable.FlowKgS].LastKnown(
            (slot + Slots.ReadingGrace).ToUnixTimeTicks(), flowKgS => PastStep.IsPossibleFlow(data.Config.Model, zone, flowKgS));
}
