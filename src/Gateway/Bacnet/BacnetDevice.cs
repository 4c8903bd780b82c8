using System.Collections.Concurrent;
using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Bacnet;

/// <summary>A device's objects as points.</summary>
internal sealed class BacnetDevice(DeviceLink link) : IDevice
{
    /// <summary>The engineering units of an air system, as a map spells them.</summary>
    private static readonly Dictionary<double, string> UnitNames = new()
    {
        [29] = "%RH",
        [35] = "W/m2",
        [42] = "kg/s",
        [44] = "kg/h",
        [47] = "W",
        [48] = "kW",
        [49] = "MW",
        [50] = "Btu/h",
        [62] = "degC",
        [63] = "K",
        [64] = "degF",
        [84] = "cfm",
        [85] = "m3/s",
        [87] = "L/s",
        [88] = "L/min",
        [96] = "ppm",
        [98] = "%",
        [135] = "m3/h",
        [142] = "ft3/s",
        [157] = "kBtu/h",
        [165] = "m3/min",
    };

    private readonly ConcurrentDictionary<ObjectId, string?> units = [];

    public string Name => link.Id.ToString();

    public DeviceLink Link => link;

    public PropertyReader Reader { get; } = new(link);

    public async Task<Reading[]> ReadAsync(IReadOnlyList<MapPoint> points, bool withUnits, CancellationToken cancel)
    {
        static ObjectId ObjectOf(MapPoint point) => ((BacnetAddress)point.Address).Object;

        var results = await Reader.ReadAsync(
            points.SelectMany(point => PropertiesOf(ObjectOf(point), withUnits || !point.IsUnitStated)), cancel);
        return [.. points.Select(point => ReadingOf(ObjectOf(point), results))];
    }

    public IOutput OutputAt(PointAddress address, int priority) =>
        new BacnetOutput(this, ((BacnetAddress)address).Object, priority);

    public void ForgetSilence() => link.ForgetSilence();

    /// <summary>What to read for <see cref="ReadingOf"/>. A unit is read only once.</summary>
    public IEnumerable<Property> PropertiesOf(ObjectId id, bool withUnit, bool withStatus = true)
    {
        yield return new(id, PropertyId.PresentValue);
        if (withStatus)
            yield return new(id, PropertyId.StatusFlags);
        if (withUnit && id.IsAnalog && !units.ContainsKey(id))
            yield return new(id, PropertyId.Units);
    }

    public Reading ReadingOf(ObjectId id, Dictionary<Property, PropertyResult> results)
    {
        var present = results[new(id, PropertyId.PresentValue)];
        if (present.Single?.Number is not { } number)
            return Reading.Failed(present.Refusal?.ToString() ?? "its value is no number");
        if (results.TryGetValue(new(id, PropertyId.Units), out var unit))
            units[id] = unit.Single?.Number is { } code ? UnitNames.GetValueOrDefault(code) : null;

        // A value in alarm, or overridden by hand, is still what the equipment has.
        var flags = results.TryGetValue(new(id, PropertyId.StatusFlags), out var status)
            && status.Single is { Type: DataType.BitString } bits ? (StatusFlags)bits.Raw : 0;
        var problem = flags.HasFlag(StatusFlags.Fault) ? "the device flags it as faulty"
            : flags.HasFlag(StatusFlags.OutOfService) ? "it is out of service"
            : double.IsFinite(number) ? null
            : "its value is no number";
        return new(problem is null ? number : null, units.GetValueOrDefault(id), problem);
    }
}
