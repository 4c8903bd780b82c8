using HvacCloud.Gateway.Bacnet;
using HvacCloud.Gateway.Mqtt;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Gateway;

/// <summary>What a gateway reads and writes, and how.</summary>
internal sealed record GatewaySettings(IReadOnlyList<MapPoint> Map, BacnetSettings Bacnet, BrokerSettings? Broker)
{
    /// <summary>An operator's manual command has priority 8, and the safeties have less. A lower number wins.</summary>
    public const int MostUrgentPriority = 9;
    public const int LeastUrgentPriority = 16;
    public const int DefaultPriority = 12;
    public const int DefaultPollSeconds = 60;

    public int Priority
    {
        get;
        init => field = value is >= MostUrgentPriority and <= LeastUrgentPriority
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Priority));
    } = DefaultPriority;

    public TimeSpan Poll { get; init; } = TimeSpan.FromSeconds(DefaultPollSeconds);

    /// <summary>How often setpoints are fetched and checked, and the heartbeat counts: at least once a minute.</summary>
    public TimeSpan Cycle => TimeSpan.FromSeconds(Math.Min(Poll.TotalSeconds, DefaultPollSeconds));

    public bool IsReadOnly { get; init; }

    public long MostSpoolBytes { get; init; } = 1L << 30;

    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
