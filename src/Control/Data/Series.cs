using NodaTime;

namespace HvacCloud.Control.Data;

/// <summary>From one time up to another, in Unix ticks, which are several times quicker to search than instants.</summary>
internal readonly record struct TickRange(long From, long To)
{
    public TickRange(Instant from, Duration length)
        : this(from.ToUnixTimeTicks(), (from + length).ToUnixTimeTicks())
    {
    }

    public TickRange DayBefore => new(From - TimeSpan.TicksPerDay, To - TimeSpan.TicksPerDay);
}

/// <summary>
/// One column of one zone, AHU or site, in time order. A value holds until the next one, for a day at most; the last holds as
/// long as the one before it did, or one step. Columns are kept apart so that feeds of different spacing can share a table.
/// </summary>
internal sealed class Series(long stepTicks)
{
    private readonly List<long> times = [];
    private readonly List<double> values = [];

    public int Count => times.Count;

    public long TicksAt(int index) => times[index];

    public Instant TimeAt(int index) => Instant.FromUnixTimeTicks(times[index]);

    public double ValueAt(int index) => values[index];

    /// <summary>When the last value stops holding.</summary>
    public Instant? End => Count > 0 ? Instant.FromUnixTimeTicks(HeldUntil(Count - 1)) : null;

    /// <summary>The <see cref="End"/> of any series with these two newest times.</summary>
    public static Instant EndOf(Instant newest, Instant? before, Duration step) =>
        newest + Duration.Min(newest - before ?? step, Duration.FromDays(1));

    /// <summary>Adds a value, or replaces the one at that time. Quickest in time order.</summary>
    public void Set(long ticks, double value)
    {
        var index = Count == 0 || ticks > times[^1] ? ~Count : times.BinarySearch(ticks);
        if (index >= 0)
        {
            values[index] = value;
            return;
        }

        times.Insert(~index, ticks);
        values.Insert(~index, value);
    }

    /// <summary>Drops the values that had been replaced by a time.</summary>
    public void ForgetBefore(long ticks)
    {
        var count = Math.Max(0, IndexAt(ticks));
        times.RemoveRange(0, count);
        values.RemoveRange(0, count);
    }

    /// <summary>The index of the newest value at or before a time, or −1.</summary>
    public int IndexAt(long ticks)
    {
        var index = times.BinarySearch(ticks);
        return index >= 0 ? index : ~index - 1;
    }

    /// <summary>The value that holds at an instant.</summary>
    public double? At(long ticks) => IndexAt(ticks) is >= 0 and var index && ticks < HeldUntil(index) ? values[index] : null;

    /// <summary>The newest number at or before a time, however old.</summary>
    public double? LastKnown(long ticks, Predicate<double>? isUsable = null) =>
        IndexAt(ticks) is >= 0 and var newest && values.FindLastIndex(newest, isUsable ?? double.IsFinite) is >= 0 and var index
            ? values[index]
            : null;

    /// <summary>The mean over the part of a range in which values hold, weighted by time; null where none does.</summary>
    public double? Mean(TickRange range)
    {
        double mean = 0, coveredTicks = 0;
        for (var index = Math.Max(0, IndexAt(range.From)); index < Count && times[index] < range.To; index++)
        {
            var ticks = Math.Min(range.To, HeldUntil(index)) - Math.Max(range.From, times[index]);
            if (ticks <= 0)
                continue;
            coveredTicks += ticks;
            mean += ticks / coveredTicks * (values[index] - mean);
        }

        return coveredTicks > 0 ? mean : null;
    }

    /// <summary>The mean, or else that of the same hours on one of the two days before.</summary>
    public double? MeanOrDaysBefore(TickRange range) => Mean(range) ?? Mean(range.DayBefore) ?? Mean(range.DayBefore.DayBefore);

    private long HeldUntil(int index)
    {
        var ticks = index + 1 < Count ? times[index + 1] - times[index] : index > 0 ? times[index] - times[index - 1] : stepTicks;
        return times[index] + Math.Min(ticks, TimeSpan.TicksPerDay);
    }
}
