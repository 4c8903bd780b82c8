using HvacCloud.Gateway.Api;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Writing;

/// <summary>The setpoints of one answer that passed the gateway's own limits, for as long as they may be followed.</summary>
internal sealed class Lease
{
    /// <summary>The service gives a step and ten minutes. No answer is trusted for much longer, whatever it says.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(45);

    /// <summary>A solver's zero may be a hair below it.</summary>
    private const double Hair = 1e-6;

    private readonly Dictionary<long, double> valuesByLine = [];
    private readonly TimeProvider clock;
    private readonly long began;
    private readonly TimeSpan length;

    /// <param name="serviceTime">When the answer was given, by the service's clock.</param>
    public Lease(SetpointsAnswer answer, DateTimeOffset? serviceTime, GatewaySettings settings, Faults faults)
    {
        (clock, began) = (settings.Clock, settings.Clock.GetTimestamp());
        var now = clock.GetUtcNow();
        ValidUntil = answer.Release ? now : answer.ValidUntil ?? now;
        length = new[] { ValidUntil - now, ValidUntil - (serviceTime ?? now), Longest }.Min();

        var names = new EquipmentNames(answer.Zones, answer.Ahus, settings.Map);
        var given = settings.Map.Where(point => point.Quantity is Setpoint)
            .GroupBy(point => names.Find(point.Quantity.Of, point.Equipment));
        foreach (var points in given)
        {
            var objection = points.Key is var (equipment, kind) ? Take(equipment, kind, [.. points]) : null;
            foreach (var point in points)
                faults.Set(Faults.SetpointRefused, point, objection, point.Zone);
        }
    }

    public DateTimeOffset ValidUntil { get; }

    /// <summary>By the wall clock and by one that only runs forward, so that neither a sleep nor a reset lengthens it.</summary>
    public TimeSpan Remaining => new[] { length - clock.GetElapsedTime(began), ValidUntil - clock.GetUtcNow() }.Min();

    public bool IsRunning => Remaining > TimeSpan.Zero;

    /// <returns>In the service's unit; null where the point is the building's to control.</returns>
    public double? ValueOf(MapPoint point) => IsRunning && valuesByLine.TryGetValue(point.Line, out var value) ? value : null;

    /// <summary>All of a zone's or an AHU's values, or none: one that is absurd casts doubt on the others.</summary>
    /// <returns>Why not, or null.</returns>
    private string? Take(Equipment equipment, EquipmentKind kind, List<MapPoint> points)
    {
        if (equipment.ValueOf(Setpoint.Heating) > equipment.ValueOf(Setpoint.Cooling))
            return "the service's heating setpoint is above its cooling setpoint";

        List<(long Line, double Value)> values = [];
        foreach (var point in points)
        {
            var setpoint = (Setpoint)point.Quantity;
            if (equipment.ValueOf(setpoint) is not { } value)
                continue;
            var limits = setpoint.PlausibleFor(kind);
            if (!(Math.Abs(limits.Clamp(value) - value) <= Hair))
                return $"the service gives {setpoint.Name} {value:G6}, which is outside {limits}";
            values.Add((point.Line, limits.Clamp(value)));
        }

        values.ForEach(pair => valuesByLine[pair.Line] = pair.Value);
        return null;
    }
}
