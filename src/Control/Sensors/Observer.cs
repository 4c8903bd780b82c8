using HvacCloud.Control.Data;
using HvacCloud.Control.Forecasts;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Estimation;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <summary>What a slot's plan can know of the building.</summary>
/// <param name="Loads">The forecasts' errors, to plan with.</param>
internal sealed record Observation(
    Belief Belief,
    BuildingState Start,
    LoadEstimate[] Loads,
    bool MostZonesUnread,
    List<Fault> Faults,
    List<PlanWarning> Warnings);

/// <summary>
/// Follows a building from slot to slot. It goes on from the belief that was carried over, or else starts a day back, so that
/// a folder's history and the service's memory lead to the same plan.
/// </summary>
internal static class Observer
{
    public static Duration History { get; } = Duration.FromHours(24);

    public static Observation Observe(SlotRequest request)
    {
        var config = request.Data.Config;
        var (topology, forecaster) = (new Topology(config.Model), new Forecaster(request.Data));
        var belief = request.Previous?.BeliefFor(config, request.Data.Learned, request.Slot);
        for (var slot = belief?.Time + config.Step ?? StartOfHistory(request); ; slot += config.Step)
        {
            (belief, var loads) = new BeliefStep(request, topology, forecaster, belief, slot).Take();
            if (slot == request.Previous?.Belief.Time && request.Previous.Fits(config, request.Slot))
                belief = WithFaultsOf(request.Previous.Belief, belief);
            if (slot >= request.Slot)
                return Describe(config.Model, belief, loads);
        }
    }

    public static Instant StartOfHistory(SlotRequest request)
    {
        var step = request.Data.Config.Step;
        var first = request.Data.Measurements.First is { } time ? Slots.FirstToUse(time, step) : request.Slot;
        return Instant.Min(request.Slot, Instant.Max(first, Slots.Of(request.Slot - History, step)));
    }

    /// <summary>A new model has the belief rebuilt from one day, in which an older fault may look like the room.</summary>
    private static Belief WithFaultsOf(Belief carried, Belief rebuilt)
    {
        static Channel[] Merge(Channel[] known, Channel[] fresh) =>
            [.. known.Zip(fresh, (old, anew) => old.Fault == SensorFault.None ? anew : old)];

        return rebuilt with { Temp = Merge(carried.Temp, rebuilt.Temp), Co2 = Merge(carried.Co2, rebuilt.Co2) };
    }

    private static Observation Describe(Building building, Belief belief, LoadEstimate[] loads)
    {
        List<Fault> faults = [];
        List<PlanWarning> warnings = [];
        void Report(Quantity quantity, string zone, Channel channel)
        {
            if (channel.FaultSince is not { } since)
                return;
            faults.Add(new Fault(channel.Fault.Code(quantity), zone, since));
            warnings.Add(channel.Fault.Warning(quantity, zone, channel.Estimate));
        }

        var start = new BuildingState(new double[loads.Length], new double[loads.Length])
        {
            MassC = belief.MassC,
            MoistureKjPerKg = belief.MoistureKjPerKg,
        };
        int controlled = 0, unread = 0;
        for (var zone = 0; zone < loads.Length; zone++)
        {
            (start.TempC[zone], start.Co2Ppm[zone]) = (belief.Temp[zone].StartValue(), belief.Co2[zone].StartValue());
            Report(Quantity.Temperature, building.Zones[zone].Id, belief.Temp[zone]);
            Report(Quantity.Co2, building.Zones[zone].Id, belief.Co2[zone]);
            if (building.Zones[zone].Controlled)
                (controlled, unread) = (controlled + 1, unread + (belief.Temp[zone].Fault == SensorFault.None ? 0 : 1));
        }

        return new Observation(belief, start, loads, 2 * unread > controlled, faults, warnings);
    }
}
