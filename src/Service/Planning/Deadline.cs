namespace HvacCloud.Service.Planning;

/// <summary>A plan's deadline, and the earlier times that see to it being met.</summary>
/// <param name="Seconds">The building's setting.</param>
internal sealed record Deadline(DateTimeOffset RequestedAt, double Seconds)
{
    /// <summary>Slots never wait for each other, so no deadline reaches into the next.</summary>
    private const double MaxSeconds = 29 * 60;

    /// <summary>The rounds end here, leaving time to check and store the best plan so far.</summary>
    internal DateTimeOffset Cutoff => After(Allowed - Math.Min(Allowed / 4, 30));

    /// <summary>A run that has still stored nothing is given up, leaving time to store a failed plan.</summary>
    /// <remarks>Storing takes as long under a deadline of a few seconds as under any other, so that one may be overrun.</remarks>
    internal DateTimeOffset GiveUp => Cutoff.AddSeconds(Math.Clamp(Allowed / 6, 10, 20));

    /// <summary>A request that has no plan by now has lost its orchestration.</summary>
    internal DateTimeOffset Lost => GiveUp.AddSeconds(5);

    private double Allowed => Math.Min(Seconds, MaxSeconds);

    /// <summary>The time from now to a limit, or none if that has passed.</summary>
    public static TimeSpan Until(DateTimeOffset limit, TimeProvider time) =>
        TimeSpan.FromTicks(Math.Max(0, (limit - time.GetUtcNow()).Ticks));

    /// <summary>An event must act soon. If that gives no plan, a later try has the whole deadline.</summary>
    public Deadline WithinAMinute() => this with { Seconds = Math.Min(Seconds, 60) };

    /// <summary>When to look at a request again: halfway, while there is time to start afresh, and then at the end.</summary>
    public DateTimeOffset NextCheck(DateTimeOffset now) => now.AddSeconds(1) < After(Allowed / 2) ? After(Allowed / 2) : Lost;

    private DateTimeOffset After(double seconds) => RequestedAt.AddSeconds(seconds);
}
