using HvacCloud.Control.Data;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <param name="Good">The newest reading that passed.</param>
/// <param name="Fault">What is wrong with the newest of all. Whether it is frozen is judged later, by the model.</param>
/// <param name="Since">When that began.</param>
internal readonly record struct CheckedReading(Reading? Good, SensorFault Fault, Instant Since);

/// <summary>Goes through one slot's new readings of a quantity, and finds the newest that can be believed.</summary>
internal sealed class ReadingCheck(BuildingConfig config, Quantity quantity, Instant slot)
{
    /// <summary>
    /// An ordinary level that a sensor keeps for this long after a jump is believed: it may be the earlier one that was wrong.
    /// </summary>
    private static readonly Duration JumpDoubt = Duration.FromHours(1);

    private readonly long newestTicks = (slot + Slots.ReadingGrace).ToUnixTimeTicks();
    private readonly long staleTicks = (slot - Duration.FromMinutes(config.Control.MaxMeasurementAgeMinutes)).ToUnixTimeTicks();
    private readonly long stepStartTicks = (slot - config.Step).ToUnixTimeTicks();

    /// <param name="predicted">A reading near it is no jump, whatever came before.</param>
    public CheckedReading Run(Zone zone, Series series, Channel before, double? predicted, Reach reach)
    {
        bool WasPredicted(double value) => predicted is { } near && Math.Abs(value - near) <= reach.Slack;

        var (good, fault, sinceTicks) = (before.Reading, SensorFault.None, slot.ToUnixTimeTicks());
        var (doubtsJumps, wasWrong) = (DoubtsJumps(before), before.Fault != SensorFault.None);

        // Given time, a room could reach any level, so the time since the last good reading excuses only an ordinary one.
        bool Jumps(long ticks, double value) =>
            (doubtsJumps && IsJump(good, ticks, value, reach))
            || (wasWrong && Math.Abs(value - good?.Value ?? 0) > reach.Slack && !quantity.IsOrdinary(zone, value));

        var last = series.IndexAt(newestTicks);
        var seenTicks = Math.Max(good?.Ticks ?? long.MinValue, Math.Min(staleTicks, stepStartTicks) - 1);
        for (var index = series.IndexAt(seenTicks) + 1; index <= last; index++)
        {
            var (ticks, value) = (series.TicksAt(index), series.ValueAt(index));
            var found = double.IsNaN(value) ? SensorFault.NotANumber
                : !quantity.IsInRange(value) ? SensorFault.OutOfRange
                : !WasPredicted(value) && Jumps(ticks, value) ? SensorFault.Jump
                : SensorFault.None;
            (sinceTicks, fault, wasWrong) = (found == fault ? sinceTicks : ticks, found, wasWrong || found != SensorFault.None);
            if (fault == SensorFault.None)
                good = good?.Then(value, ticks) ?? new Reading(value, ticks, ticks);
        }

        return (last >= 0 ? Math.Max(series.TicksAt(last), good?.Ticks ?? long.MinValue) : good?.Ticks) switch
        {
            null => new(good, SensorFault.Missing, slot),
            { } heard when heard < staleTicks => new(good, SensorFault.Stale, Instant.FromUnixTimeTicks(heard)),
            _ => new(good, fault, Instant.FromUnixTimeTicks(sinceTicks)),
        };
    }

    private bool DoubtsJumps(Channel before) => before.Fault switch
    {
        SensorFault.Frozen => false,
        SensorFault.Jump => slot - before.FaultSince < JumpDoubt,
        _ => true,
    };

    private static bool IsJump(Reading? from, long ticks, double value, Reach reach) =>
        from is { } earlier && !reach.Allows(value - earlier.Value, (double)(ticks - earlier.Ticks) / TimeSpan.TicksPerSecond);
}
