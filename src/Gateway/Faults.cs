using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway;

/// <summary>Where the gateway says what it does, and what is wrong.</summary>
internal sealed record GatewayLog(Action<string> Note, Action<string> Warn);

internal sealed record Fault(string Code, string? Zone, DateTimeOffset Since, string Message);

/// <summary>What is wrong now. A fault is logged when it begins and when it ends, and not in between.</summary>
internal sealed class Faults(GatewayLog log, TimeProvider clock)
{
    public const string DeviceSilent = "device-silent";
    public const string PointUnreadable = "point-unreadable";
    public const string PointImplausible = "point-implausible";
    public const string WriteFailed = "write-failed";
    public const string SetpointRefused = "setpoint-refused";
    public const string RelinquishFailed = "relinquish-failed";
    public const string ReadingsLost = "readings-lost";
    public const string ReadingsRefused = "readings-refused";
    public const string ClockWrong = "gateway-clock-wrong";

    /// <summary>For the log alone: by the time that the service could be told, it is over.</summary>
    public const string ServiceAway = "service-away";

    private readonly Lock gate = new();
    private readonly Dictionary<(string Code, string Subject), Fault> standing = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Fault> Standing
    {
        get
        {
            lock (gate)
                return [.. standing.Values.OrderBy(fault => fault.Since).ThenBy(fault => fault.Message, StringComparer.Ordinal)];
        }
    }

    /// <summary>Raises a fault, or with no cause ends it.</summary>
    /// <param name="subject">What it is about, as the user knows it.</param>
    public void Set(string code, object subject, string? cause, string? zone = null)
    {
        lock (gate)
        {
            if (cause is null && standing.Count == 0)
                return;

            var key = (code, Subject: $"{subject}");
            if (cause is null && standing.Remove(key))
                log.Note($"{key.Subject}: the fault has ended. [{code}]");
            if (cause is not null && standing.TryAdd(key, new(code, zone, clock.GetUtcNow(), $"{key.Subject}: {cause}.")))
                log.Warn($"{standing[key].Message} [{code}]");
        }
    }

    /// <summary>Runs a step on a point. A failure becomes the point's fault or its device's, and a success ends them.</summary>
    /// <returns>Whether it succeeded.</returns>
    public async Task<bool> TryAsync(string code, object point, string? zone, IDevice device, Func<Task> step)
    {
        try
        {
            await step();
            Set(code, point, null);
            return true;
        }
        catch (DeviceSilentException exception)
        {
            Set(DeviceSilent, device.Name, exception.Message);
        }
        catch (PointException exception)
        {
            Set(code, point, exception.Message, zone);
        }

        return false;
    }
}
