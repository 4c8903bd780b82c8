using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Sensors;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using static HvacCloud.Control.Status.FaultCodes;

namespace HvacCloud.Control.Diagnostics;

/// <summary>
/// The faults of comfort and of equipment at a slot. Rules find them in the trends, so they hold however wrong the model is.
/// </summary>
/// <param name="Symptoms">For the next slot to go on from.</param>
internal sealed record Diagnosis(Symptom[] Symptoms, List<Fault> Faults)
{
    /// <param name="request">With a carryover only if it fits.</param>
    public static Diagnosis Of(SlotRequest request, Belief belief)
    {
        var (config, forecaster) = (request.Data.Config, new Forecaster(request.Data));
        var previous = request.Previous is { } carried && request.Slot - carried.Slot <= Observer.History ? carried : null;
        var (symptoms, topology) = (new Symptoms(previous?.Symptoms ?? [], config.Model.StepMinutes), new Topology(config.Model));
        var first = previous?.Slot ?? Observer.StartOfHistory(request) - config.Step;
        for (var from = first; from < request.Slot; from += config.Step)
            Check(new StepTrends(request, forecaster, belief, from), topology, symptoms);

        // A stuck damper follows no setpoint either, and is the one to mend.
        var open = symptoms.At(request.Slot);
        var faults = open.Where(one => one.IsFault
            && !(one.Code == BoxNotFollowing && symptoms.Find(DamperStuck, one.Index) is { IsFault: true }));
        return new(open, [.. faults.Select(one => Describe(one, config))]);
    }

    private static void Check(StepTrends step, Topology topology, Symptoms symptoms)
    {
        for (var ahu = 0; ahu < step.Building.Ahus.Count; ahu++)
        {
            int[] zones = [.. topology.ZonesOf(ahu)];
            var running = new AhuChecks(step, ahu, zones).Run(symptoms);
            foreach (var zone in zones)
            {
                CheckFlowSensor(step, zone, symptoms);
                if (!step.Building.Zones[zone].Controlled)
                    continue;

                ComfortChecks.Run(step, zone, symptoms);
                if (running is { } state)
                    new BoxChecks(step, zone, state).Run(symptoms);
            }
        }
    }

    private static void CheckFlowSensor(StepTrends step, int zone, Symptoms symptoms)
    {
        var series = step.Data.Measurements[zone, MeasurementTable.FlowKgS];
        if (series.IndexAt((step.To + Slots.ReadingGrace).ToUnixTimeTicks()) is not (>= 0 and var newest))
            return;

        var flowKgS = series.ValueAt(newest);
        var isImpossible = double.IsFinite(flowKgS) && !PastStep.IsPossibleFlow(step.Building, zone, flowKgS);
        symptoms.Note(FlowOutOfRange, zone, isImpossible ? Evidence.Plain : Evidence.Absent, series.TimeAt(newest));
    }

    private static Fault Describe(Symptom symptom, BuildingConfig config)
    {
        var severity = symptom.IsPlain && symptom.Code != FlowOutOfRange ? Severity.Critical : Severity.Warning;
        return symptom.Code is FanOff or FanLeftOn or OutdoorDamperStuck or MixedAirCold
            ? new(symptom.Code, null, symptom.Since) { Ahu = config.Model.Ahus[symptom.Index].Id, Severity = severity }
            : new(symptom.Code, config.Model.Zones[symptom.Index].Id, symptom.Since) { Severity = severity };
    }
}
