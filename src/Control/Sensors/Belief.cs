using HvacCloud.Solver.Estimation;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Sensors;

/// <summary>What is believed of a building at a slot: each zone's two sensors, and its loads.</summary>
internal sealed record Belief(Instant Time, Channel[] Temp, Channel[] Co2, LoadEstimate[] Loads)
{
    public BuildingState Estimates() =>
        new(Array.ConvertAll(Temp, zone => zone.Estimate), Array.ConvertAll(Co2, zone => zone.Estimate));
}

/// <summary>The newest reading that passed the checks. Times are Unix ticks.</summary>
/// <param name="SameSince">When this exact value first came.</param>
internal readonly record struct Reading(double Value, long Ticks, long SameSince);

/// <summary>One sensor, and the quantity behind it.</summary>
/// <param name="Estimate">
/// The model's value at the slot. Only a reading that has changed corrects it, so a frozen one cannot.
/// </param>
/// <param name="ExpectedChange">How far the quantity should have moved since the reading last did.</param>
/// <param name="Tracked">Whether the equipment's doings are known for every step since the estimate was corrected.</param>
/// <param name="FaultSince">The first slot with this fault.</param>
internal readonly record struct Channel(
    double Estimate, Reading? Reading, double ExpectedChange, bool Tracked, SensorFault Fault, Instant? FaultSince)
{
    /// <summary>What a plan starts from: the newest reading where it is usable.</summary>
    public double StartValue() => Fault == SensorFault.None && Reading is { } reading ? reading.Value : Estimate;

    public Channel With(SensorFault fault, Instant slot) =>
        this with { Fault = fault, FaultSince = fault == SensorFault.None ? null : fault == Fault ? FaultSince : slot };
}
