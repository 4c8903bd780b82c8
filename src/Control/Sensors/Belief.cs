using HvacCloud.Solver.Estimation;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <summary>What is believed of a building at a slot: each zone's two sensors, and its loads.</summary>
internal sealed record Belief(Instant Time, Channel[] Temp, Channel[] Co2, LoadEstimate[] Loads)
{
    /// <summary>That of the learned model which the masses and the loads belong to; 0 without one.</summary>
    public int ModelVersion { get; init; }

    /// <summary>As in <see cref="BuildingState.MassC"/>.</summary>
    public double[]? MassC { get; init; }

    /// <summary>As in <see cref="BuildingState.MoistureKjPerKg"/>.</summary>
    public double[]? MoistureKjPerKg { get; init; }

    /// <summary>What the equipment did in the step before; null unless every box's flow is known.</summary>
    public StepControls? Controls { get; init; }

    /// <summary>For each AHU, how long its fan has run without a stop.</summary>
    public double[]? FanRunMinutes { get; init; }

    public BuildingState Estimates() =>
        new(Array.ConvertAll(Temp, zone => zone.Estimate), Array.ConvertAll(Co2, zone => zone.Estimate))
        {
            MassC = MassC,
            MoistureKjPerKg = MoistureKjPerKg,
        };
}

/// <summary>The newest reading that passed the checks. Times are Unix ticks.</summary>
/// <param name="SameSince">When this exact value first came.</param>
internal readonly record struct Reading(double Value, long Ticks, long SameSince)
{
    private const float NewestWeight = 0.1f;

    /// <summary>No sensor resolves less. A smaller turn is the rounding of a computed value, and no noise.</summary>
    private const double FinestStep = 1e-3;

    /// <summary>A fading share of the readings that turned back: two in three for noise, few for a room's course.</summary>
    public float Jitter { get; init; }

    /// <summary>The smallest of its recent changes; 0 until there has been one.</summary>
    public float Resolution { get; init; }

    public bool Rose { get; init; }

    /// <summary>How many readings have repeated the value.</summary>
    public int Repeats { get; init; }

    /// <summary>A value that repeats leaves the jitter as it was, until the sensor shows that it can rest and work.</summary>
    public Reading Then(double value, long ticks)
    {
        if (value == Value)
            return this with { Ticks = ticks, Repeats = Repeats + 1 };

        var (change, rose) = (Math.Abs(value - Value), value > Value);
        var turned = rose != Rose && change >= FinestStep;
        return new(value, ticks, ticks)
        {
            Rose = rose,
            Resolution = (float)(Resolution > 0 ? Math.Min(change, (1 + NewestWeight) * Resolution) : change),
            Jitter = Repeats > 0
                ? Jitter * MathF.Pow(1 - 3 * NewestWeight, Repeats)
                : float.Lerp(Jitter, turned ? 1 : 0, NewestWeight),
        };
    }
}

/// <summary>One sensor, and the quantity behind it.</summary>
/// <param name="Estimate">
/// The model's value at the slot. Only a reading that has changed corrects it, so a frozen one cannot.
/// </param>
/// <param name="ExpectedChange">How far the quantity should have moved since the reading last did.</param>
/// <param name="Tracked">Whether the equipment's doings are known for every step since the estimate was corrected.</param>
/// <param name="FaultSince">When this fault began, as far as the readings tell.</param>
internal readonly record struct Channel(
    double Estimate, Reading? Reading, double ExpectedChange, bool Tracked, SensorFault Fault, Instant? FaultSince)
{
    /// <summary>What a plan starts from: the newest reading where it is usable.</summary>
    public double StartValue() => Fault == SensorFault.None && Reading is { } reading ? reading.Value : Estimate;

    public Channel With(SensorFault fault, Instant since) =>
        this with { Fault = fault, FaultSince = fault == SensorFault.None ? null : fault == Fault ? FaultSince : since };
}
