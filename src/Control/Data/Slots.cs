using NodaTime;

namespace HvacCloud.Control.Data;

/// <summary>The UTC grid of steps.</summary>
internal static class Slots
{
    /// <summary>
    /// A reading this long after a slot still counts for it: a gateway's clock and the timer's never quite agree.
    /// </summary>
    public static Duration ReadingGrace { get; } = Duration.FromMinutes(5);

    /// <summary>The slot whose step holds a time.</summary>
    public static Instant Of(Instant time, Duration step)
    {
        long ticks = time.ToUnixTimeTicks(), stepTicks = step.BclCompatibleTicks;
        return Instant.FromUnixTimeTicks(ticks - (ticks % stepTicks + stepTicks) % stepTicks);
    }

    /// <summary>The first slot whose plan can start from a reading taken at a time.</summary>
    public static Instant FirstToUse(Instant readingTime, Duration step)
    {
        var slot = Of(readingTime, step);
        return readingTime <= slot + ReadingGrace ? slot : slot + step;
    }

    /// <summary>The whole steps from one time to a later one.</summary>
    public static int Between(Instant from, Instant to, Duration step) => (int)Math.Floor((to - from) / step);
}
