using HvacCloud.Gateway.Bacnet.Wire;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway.Bacnet;

/// <summary>Our slot in one object's priority array (clause 19.2).</summary>
internal sealed class BacnetOutput(BacnetDevice device, ObjectId id, int priority) : IOutput
{
    private const int Priorities = 16;

    /// <summary>From this revision on, an object that is not commandable acknowledges a NULL, and ignores it.</summary>
    private const int RevisionThatIgnoresNull = 21;

    /// <summary>How far a device's own resolution may move a value.</summary>
    private const double Rounding = 0.025;

    /// <summary>Some controllers acknowledge a write at once, and apply it on their program's next pass.</summary>
    private static readonly TimeSpan Scan = TimeSpan.FromSeconds(1);

    private readonly Property slotProperty = SlotOf(id, priority);

    /// <summary>Null where the device does not show the array.</summary>
    private Value? slot;
    private double? present;
    private double? presentBeforeUs;
    private (double Written, double Kept)? written;
    private bool obeysNull;

    public bool CanRelinquish => slot is not null || obeysNull;

    private double? Kept => slot is { } shown ? shown.Number : present;

    public static Property SlotOf(ObjectId id, int priority) => new(id, PropertyId.PriorityArray, (uint)priority);

    /// <summary>Null where no array is shown. Some devices answer with the whole array, whichever slot is asked for.</summary>
    public static Value? SlotIn(PropertyResult array, int priority) =>
        array.Values.Length == Priorities ? array.Values[priority - 1] : array.Single;

    public async Task<Reading> ReadAsync(CancellationToken cancel)
    {
        var results = await device.Reader.ReadAsync(
            device.PropertiesOf(id, withUnit: true, withStatus: false).Append(slotProperty), cancel);
        var reading = device.ReadingOf(id, results);
        if (results[new(id, PropertyId.PresentValue)].Refusal is { } refusal)
            throw new PointException(refusal.ToString());

        var shown = SlotIn(results[slotProperty], priority);
        if (shown is null && slot is not null)
            throw new PointException($"its priority array cannot be read: {results[slotProperty].Refusal ?? Refusal.Malformed}");
        (present, slot) = (reading.Value, shown);
        return reading;
    }

    public bool Holds(double value, DateTimeOffset validUntil) => written is var (asked, kept) && asked == value && kept == Kept;

    public async Task<Reading> WriteAsync(double value, DateTimeOffset validUntil, CancellationToken cancel)
    {
        (written, presentBeforeUs) = (null, presentBeforeUs ?? present);
        if (await CommandAsync(Value.For(id, value), cancel) is { } refusal)
            throw new PointException(refusal.ToString());

        var reading = await ReadBackAsync(() => Kept is { } kept && IsRounded(value, kept), cancel);
        written = Kept is not { } kept ? throw new PointException($"{value:G6} was written, and nothing is read back")
            : IsRounded(value, kept) ? (value, kept)
            : throw new ValueAlteredException($"{value:G6} was written, and {kept:G6} is read back");
        return reading;
    }

    public async Task RelinquishAsync(bool isSurelyHeld, CancellationToken cancel)
    {
        if (!isSurelyHeld)
        {
            await ReadAsync(cancel);
            if (slot == Value.Null)
                return;
        }

        written = null;
        var refusal = await CommandAsync(Value.Null, cancel);
        await ReadBackAsync(() => refusal is not null || slot?.Number is null, cancel);
        if (slot is { } shown ? shown != Value.Null : refusal is { IsAboutProperty: false })
            throw new PointException(refusal?.ToString() ?? $"NULL was written, and priority {priority} still has a value");

        presentBeforeUs = null;
        obeysNull = slot is null && refusal is null && !await MayIgnoreNullAsync(cancel);
    }

    public async Task<double?> ValueWithoutUsAsync(CancellationToken cancel)
    {
        var array = await device.Reader.ReadAsync(slotProperty with { Index = null }, cancel);
        if (array.Values.Length != Priorities)
            return presentBeforeUs;
        var others = array.Values.Where((_, index) => index != priority - 1).Select(other => other.Number);
        return others.FirstOrDefault(number => number is not null)
            ?? (await device.Reader.ReadAsync(new Property(id, PropertyId.RelinquishDefault), cancel)).Single?.Number
            ?? presentBeforeUs;
    }

    private static bool IsRounded(double value, double kept) =>
        Math.Abs(kept - value) <= Rounding * Math.Abs(value) || kept == Math.Round(value) || kept == Math.Round(value, 1);

    private async Task<Reading> ReadBackAsync(Func<bool> hasArrived, CancellationToken cancel)
    {
        var reading = await ReadAsync(cancel);
        if (hasArrived())
            return reading;
        await Task.Delay(Scan, cancel);
        return await ReadAsync(cancel);
    }

    private async Task<Refusal?> CommandAsync(Value value, CancellationToken cancel) =>
        (await device.Link.AskAsync(Requests.WriteProperty(new(id, PropertyId.PresentValue), value, priority), cancel)).Refusal;

    private async Task<bool> MayIgnoreNullAsync(CancellationToken cancel) =>
        (await device.Reader.ReadAsync(new Property(device.Link.Object, PropertyId.ProtocolRevision), cancel)).Single?.Number
        >= RevisionThatIgnoresNull;
}
