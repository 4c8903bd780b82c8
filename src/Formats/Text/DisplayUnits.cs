using System.Globalization;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Model;

namespace HvacCloud.Formats.Text;

/// <summary>How one kind of value is shown: as its SI value times the scale, plus the offset.</summary>
/// <param name="Digits">After the point.</param>
internal sealed record DisplayUnit(string Symbol, int Digits, double Scale = 1, double Offset = 0)
{
    public double FromSi(double value) => value * Scale + Offset;

    public string Number(double si, int? digits = null) =>
        FromSi(si).ToString($"F{digits ?? Digits}", CultureInfo.InvariantCulture);

    public string Text(double si, int? digits = null) => $"{Number(si, digits)} {Symbol}";
}

/// <summary>
/// The units in which people see a building's values. The terminal uses this table, and the dashboard and the reports are sent
/// it, so it is the only place that converts. Power, energy and CO2 are the same in both systems.
/// </summary>
/// <param name="Flow">From kg/s.</param>
/// <param name="OutdoorAir">From L/s.</param>
internal sealed record DisplayUnits(
    DisplayUnit Temp, DisplayUnit TempDifference, DisplayUnit Flow, DisplayUnit OutdoorAir, DisplayUnit Area)
{
    public static DisplayUnits Si { get; } = new(new("°C", 1), new("K", 1), new("kg/s", 2), new("L/s", 0), new("m²", 0));

    /// <summary>The inverses of what files are read by, so that a value is shown as it was typed.</summary>
    public static DisplayUnits Us { get; } = new(
        new("°F", 1, Per(Measure.Temperature, "f"), Units.Find(Measure.Temperature, "f")!.Zero),
        new("°F", 1, Per(Measure.Temperature, "f")),
        new("cfm", 0, Per(Measure.AirFlow, "cfm")),
        new("cfm", 0, Per(Measure.AirFlow, "cfm") * Air.KgPerLitre),
        new("ft²", 0, Per(Measure.Area, "ft2")));

    public static DisplayUnits Of(UnitSystem system) => system == UnitSystem.Us ? Us : Si;

    private static double Per(Measure measure, string unit) => 1 / Units.Find(measure, unit)!.Scale;
}
