using HvacCloud.Control.Data;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <summary>What the model has to say of one quantity of one zone, at the end of a step.</summary>
/// <param name="Value">Where it should be.</param>
/// <param name="Tracked">True if that comes from the model under known flows; false if it is a guess.</param>
/// <param name="LikelyChange">For a guess: how far the step should have moved a working sensor.</param>
/// <param name="Drift">For the model: how far it may move in a step from a sound sensor in a room at rest.</param>
internal readonly record struct Expectation(double Value, bool Tracked, double LikelyChange = 0, double Drift = 0);

/// <summary>How far one step ended from its prediction.</summary>
/// <param name="Doubtful">It comes from a reading that has not changed, and may yet prove frozen.</param>
internal readonly record struct Surprise(double Size, bool Doubtful);

/// <summary>Carries a <see cref="Channel"/> across a step: the model moves it, and a good reading corrects it.</summary>
internal sealed class ChannelFilter(Quantity quantity, Instant slot, Duration step)
{
    private const long FrozenTicks = 3 * TimeSpan.TicksPerHour;

    /// <summary>The same value on both sides of a gap in the readings shows nothing.</summary>
    private const int FrozenRepeats = 3;

    /// <summary>A sensor with this much shows noise in nearly every reading, and would not rest even if its room did.</summary>
    private const float NoisyJitter = 0.3f;

    /// <summary>A coarse sensor repeats itself now and then, so a rest must span this many of its usual turns.</summary>
    private const float MissingTurns = 4;

    /// <summary>A load learnt from a sensor's own steps explains no more than this many of them, however long it rests.</summary>
    private const float MostDriftResolutions = 8;

    private readonly long slotTicks = slot.ToUnixTimeTicks();
    private readonly double stepTicks = step.BclCompatibleTicks;

    /// <returns>The channel at the slot, and the surprise if there is one to learn from.</returns>
    public (Channel Channel, Surprise? Surprise) Advance(
        Channel before, Expectation expected, CheckedReading read, bool mayRest)
    {
        var (newest, fault, since) = read;
        var estimate = Math.Clamp(expected.Value, quantity.Least, quantity.Most);
        var moved = before with { Estimate = estimate, Reading = newest, Tracked = before.Tracked && expected.Tracked };
        if (newest is not { } reading)
            return (moved.With(fault, since), null);

        var error = reading.Value - (expected.Tracked ? AtReadingTime(before.Estimate, estimate, reading) : estimate);
        var steps = Math.Max(1, (reading.Ticks - (before.Reading?.SameSince ?? reading.Ticks)) / stepTicks);
        var learns = moved.Tracked && before.Fault is not (SensorFault.Frozen or SensorFault.Jump);
        if (reading.SameSince != before.Reading?.SameSince)
        {
            // Without a prediction to carry it to the slot, only a reading taken at the slot tells the state there.
            var tracked = expected.Tracked || reading.Ticks >= slotTicks - Slots.ReadingGrace.BclCompatibleTicks;
            var corrected = moved with { Estimate = estimate + error, ExpectedChange = 0, Tracked = tracked };
            return (corrected.With(fault, since), learns ? new Surprise(error / steps, Doubtful: false) : null);
        }

        var allowance = Math.Min(steps * expected.Drift, MostDriftResolutions * reading.Resolution);
        var unexplained = error - Math.Clamp(error, -allowance, allowance);
        var same = moved with { ExpectedChange = ExpectedChange(moved, expected, unexplained, estimate - before.Estimate) };
        var shouldMove = IsClear(same.ExpectedChange) || before.Fault == SensorFault.Frozen
            || (reading.Jitter >= NoisyJitter && reading.Jitter * reading.Repeats >= MissingTurns && !mayRest);
        var rests = reading.Ticks - reading.SameSince >= FrozenTicks
            && (reading.Repeats >= FrozenRepeats || before.Fault == SensorFault.Frozen);
        if (fault == SensorFault.None && rests && shouldMove)
            return (same.With(SensorFault.Frozen, Instant.FromUnixTimeTicks(reading.SameSince)), null);

        // Kept small, since a controller that fights a frozen reading only makes the room worse.
        var size = Math.Clamp(error / steps, -quantity.ClearChange / 2, quantity.ClearChange / 2);
        var isNew = fault == SensorFault.None && reading.Ticks != before.Reading?.Ticks;
        return (same.With(fault, since), learns && isNew ? new Surprise(size, Doubtful: true) : null);
    }

    /// <summary>Once a clear change has been expected, that stands, even if the room has since come back.</summary>
    private double ExpectedChange(Channel channel, Expectation expected, double error, double modelledChange) =>
        IsClear(channel.ExpectedChange) ? channel.ExpectedChange
        : channel.Tracked ? -error
        : channel.ExpectedChange + (expected.Tracked ? modelledChange : expected.LikelyChange);

    private bool IsClear(double change) => Math.Abs(change) >= quantity.ClearChange;

    /// <summary>Readings seldom fall on the slot, so the prediction is taken back along its step to meet them.</summary>
    private double AtReadingTime(double start, double end, Reading reading) =>
        end + (end - start) * Math.Max(-1, (reading.Ticks - slotTicks) / stepTicks);
}
