using HvacCloud.Control.Data;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Status;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Sensors;

internal sealed record Belief(Instant Time);

internal sealed record Observation(
    Belief Belief, BuildingState Start, bool MostZonesUnread, IReadOnlyList<Fault> Faults, IReadOnlyList<PlanWarning> Warnings);

/// <summary>Finds the state that a plan starts from.</summary>
internal static class Observer
{
    public static Duration History { get; } = Duration.FromHours(24);

    public static Observation Observe(SlotRequest request)
    {
        var ticks = (request.Slot + Slots.ReadingGrace).ToUnixTimeTicks();
        double[] Newest(Column column, double otherwise) => [.. request.Data.Config.Model.Zones.Select((_, zone) =>
            request.Data.Measurements[zone, column].LastKnown(ticks) is { } value && double.IsFinite(value) ? value : otherwise)];
        var start = new BuildingState(Newest(MeasurementTable.TempC, 22), Newest(MeasurementTable.Co2Ppm, Air.DefaultOutdoorCo2Ppm));
        return new Observation(new Belief(request.Slot), start, request.Data.Measurements.First is null, [], []);
    }
}
