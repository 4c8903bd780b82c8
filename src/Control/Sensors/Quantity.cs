using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Sensors;

/// <summary>Something that a zone's sensor measures, and what is believable of it.</summary>
/// <param name="Code">What its warning codes begin with.</param>
/// <param name="ClearChange">A change that every working sensor shows.</param>
internal abstract record Quantity(
    string Code, string Name, string Unit, Column Column, double Least, double Most, double ClearChange)
{
    public static Quantity Temperature { get; } = new TemperatureQuantity();

    public static Quantity Co2 { get; } = new Co2Quantity();

    public bool IsInRange(double value) => value >= Least && value <= Most;

    /// <summary>Whether a level is one to believe of a sensor that has just been wrong.</summary>
    public virtual bool IsOrdinary(Zone zone, double value) => true;

    /// <summary>Whether it can truly stay at exactly a level, as it does in a simulator without noise.</summary>
    public abstract bool MayRest(Zone zone, ZoneConditions conditions, double value);

    public abstract bool HasSensor(Zone zone);

    /// <summary>How far it can truly move from a reading; from the zone's upper limit, where there is none yet.</summary>
    public abstract Reach ReachFrom(double? reading, Building building, int index, StepConditions step);

    /// <summary>What to expect where the model cannot follow a zone: its flow is unknown, or there is no earlier slot.</summary>
    public abstract Expectation Guess(Channel before, Peers peers, Building building, int index, StepConditions step);
}

/// <summary>How far a room can move between two readings. It is generous: only the impossible should be doubted.</summary>
/// <param name="Slack">Allowed at once: an opened window, a person beside the sensor.</param>
internal readonly record struct Reach(double Slack, double RisePerSecond, double FallPerSecond)
{
    /// <summary>Loads may be this many times their forecast.</summary>
    public const double Surge = 2;

    public bool Allows(double change, double seconds) =>
        Math.Abs(change) <= Slack + seconds * (change > 0 ? RisePerSecond : FallPerSecond);
}
