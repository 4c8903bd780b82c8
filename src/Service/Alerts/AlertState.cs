using HvacCloud.Control.Status;
using NodaTime;

namespace HvacCloud.Service.Alerts;

/// <summary>What the webhook gets.</summary>
/// <param name="Id">The same in every try, so that a receiver can tell a repeat.</param>
/// <param name="Time">When the health was first seen to have changed.</param>
internal sealed record Alert(string Building, Health Health, IReadOnlyList<Fault> Faults, string Text, string Id, Instant Time)
{
    private const int MostFaults = 20;
    private const int FaultsInText = 3;

    public static Alert Of(string building, BuildingStatus status, Instant time) => new(
        building, status.Health, [.. status.Faults.Take(MostFaults)], TextOf(building, status),
        $"{building}-{time.ToUnixTimeSeconds()}", time);

    private static string TextOf(string building, BuildingStatus status)
    {
        if (status.Health == Health.Ok)
            return $"{building} is ok again.";

        var lines = status.Faults.Take(FaultsInText).Select(fault => $"\n{fault.InALine()} {fault.Advice} [{fault.Code}]");
        var more = status.Faults.Count > FaultsInText ? "\nIts status has more faults." : "";

        // A chat service takes what stands in angle brackets for a link or a mention.
        return $"{building} is {status.Health.ToString().ToLowerInvariant()}:{string.Concat(lines)}{more}"
            .Replace('<', '‹').Replace('>', '›');
    }
}

/// <summary>
/// Decides which of a building's changes of health are worth an alert, and holds those that have yet to be delivered. A change
/// must last a little. A building that relapses soon after an improvement is flapping: it is reported worse at once, but better
/// only when that has lasted as long as the window in which relapses count.
/// </summary>
internal sealed record AlertState
{
    public static readonly Duration Hold = Duration.FromSeconds(30);
    public static readonly Duration FlapWindow = Duration.FromHours(2);

    /// <summary>With the few faults that each holds, so many fit an entity.</summary>
    private const int MostUnsent = 8;

    /// <summary>The health of the newest alert. A building starts as ok, so it is first heard of when it is not.</summary>
    public Health Reported { get; init; }

    /// <summary>Since when every check has found it worse than reported.</summary>
    public Instant? WorseSince { get; init; }

    /// <summary>Since when every check has found it better than reported.</summary>
    public Instant? BetterSince { get; init; }

    public Instant? LastImprovement { get; init; }

    public bool IsFlapping { get; init; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Alert> Unsent { get; init; } = [];

    /// <summary>Until then, the oldest unsent alert is being sent, or has just failed.</summary>
    public Instant? NextTry { get; init; }

    public AlertState Observe(string building, BuildingStatus status, Instant now)
    {
        var (worse, better) = (status.Health > Reported, status.Health < Reported);
        var seen = this with { WorseSince = worse ? WorseSince ?? now : null, BetterSince = better ? BetterSince ?? now : null };
        if ((seen.WorseSince ?? seen.BetterSince) is not { } since || now - since < (better && IsFlapping ? FlapWindow : Hold))
            return seen;

        return this with
        {
            Reported = status.Health,
            WorseSince = null,
            BetterSince = null,
            LastImprovement = better ? now : LastImprovement,
            IsFlapping = worse && (IsFlapping || now - LastImprovement < FlapWindow),
            Unsent = [.. Unsent.Append(Alert.Of(building, status, since)).TakeLast(MostUnsent)],
        };
    }
}
