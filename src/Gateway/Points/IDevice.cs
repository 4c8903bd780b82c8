namespace HvacCloud.Gateway.Points;

/// <summary>A point's value in its own unit. With neither a value nor a problem, there is no news.</summary>
/// <param name="Unit">What the device says the unit is, where it has been asked and says.</param>
internal readonly record struct Reading(double? Value, string? Unit = null, string? Problem = null)
{
    public static Reading Failed(string problem) => new(null, null, problem);
}

/// <summary>Something that holds points, and answers or is silent as a whole: a BACnet device, or the MQTT broker.</summary>
internal interface IDevice
{
    string Name { get; }

    /// <param name="withUnits">Whether to ask for the units that the map states too.</param>
    /// <exception cref="DeviceSilentException">It does not answer.</exception>
    Task<Reading[]> ReadAsync(IReadOnlyList<MapPoint> points, bool withUnits, CancellationToken cancel);

    IOutput OutputAt(PointAddress address, int priority);

    /// <summary>Makes the next request try the device, however lately it was silent.</summary>
    void ForgetSilence();
}

/// <summary>A point that is written, in its own unit. It has one caller at a time.</summary>
/// <remarks>Its tasks fail with <see cref="DeviceSilentException"/> or <see cref="PointException"/>.</remarks>
internal interface IOutput
{
    /// <summary>Whether the building gets the point back from <see cref="RelinquishAsync"/>. Known once that has run.</summary>
    bool CanRelinquish { get; }

    /// <summary>The value in force, whoever gave it.</summary>
    Task<Reading> ReadAsync(CancellationToken cancel);

    /// <summary>Whether our last write was this one, and still stood at the last read.</summary>
    bool Holds(double value, DateTimeOffset validUntil);

    /// <summary>Writes, and makes sure that the write arrived.</summary>
    /// <returns>The value then in force.</returns>
    Task<Reading> WriteAsync(double value, DateTimeOffset validUntil, CancellationToken cancel);

    /// <param name="isSurelyHeld">If not, nothing is written where the point shows no value of ours.</param>
    Task RelinquishAsync(bool isSurelyHeld, CancellationToken cancel);

    /// <summary>What will be in force once we relinquish, where that can be known.</summary>
    Task<double?> ValueWithoutUsAsync(CancellationToken cancel);
}

/// <summary>A point cannot be read or written. The message is a clause, to follow the point's name.</summary>
internal class PointException(string cause) : Exception(cause);

/// <summary>The device took a write, and holds another value, as one does that has limits of its own.</summary>
internal sealed class ValueAlteredException(string cause) : PointException(cause);

/// <summary>No point of a device can be read or written.</summary>
internal sealed class DeviceSilentException(string cause) : PointException(cause);
