using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Text;

namespace HvacCloud.Control.Sensors;

internal enum SensorFault
{
    None,
    Missing,
    NotANumber,
    Stale,
    OutOfRange,
    Jump,
    Frozen,
}

/// <summary>The faults' codes, which outside programs match on and which never change, and their words.</summary>
internal static class SensorFaults
{
    public static string Code(this SensorFault fault, Quantity quantity) => $"{quantity.Code}-{Name(fault).Code}";

    public static PlanWarning Warning(this SensorFault fault, Quantity quantity, string zone, double estimate) => new(
        fault.Code(quantity),
        zone,
        $"The {quantity.Name} reading of zone {Spelling.Quote(zone)} {Name(fault).Words}, "
            + $"so {estimate:0.#} {quantity.Unit} is assumed.");

    private static (string Code, string Words) Name(SensorFault fault) => fault switch
    {
        SensorFault.Missing => ("missing", "is missing"),
        SensorFault.NotANumber => ("not-a-number", "is not a number"),
        SensorFault.Stale => ("stale", "is stale"),
        SensorFault.OutOfRange => ("out-of-range", "is out of range"),
        SensorFault.Jump => ("jump", "has jumped further than the room can change"),
        SensorFault.Frozen => ("frozen", "is frozen"),
        _ => throw new ArgumentOutOfRangeException(nameof(fault), fault, "A sensor that works has no code."),
    };
}
