using HvacCloud.Formats.Tables;
using HvacCloud.Formats.Text;
using HvacCloud.Gateway.Points;
using HvacCloud.Service.Api;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary>
/// Joins the tables' columns and measures to the gateway's quantities, since the gateway knows only the HTTP API.
/// </summary>
internal static class Quantities
{
    public static Measurement Of(Column column)
    {
        var (route, table) = RouteTable.Tables.First(route => route.Table.Columns.Contains(column));
        var kind = table.KeyColumn switch { null => EquipmentKind.Site, "zone" => EquipmentKind.Zone, _ => EquipmentKind.Ahu };
        var accepted = column.Forecast is var (least, most) ? new(least, most) : ValueRange.All;
        return new(column.Name, kind, Plausible(column, kind) ?? accepted, route, JsonRows.NameOf(column), accepted);
    }

    public static Measure MeasureOf(Setpoint setpoint) =>
        setpoint.IsThermostat || setpoint == Setpoint.SupplyTemp ? Measure.Temperature
        : setpoint == Setpoint.Reheat ? Measure.Power
        : setpoint == Setpoint.Co2 ? Measure.Concentration
        : setpoint == Setpoint.OutdoorAirFraction ? Measure.Fraction
        : setpoint == Setpoint.FanOn ? Measure.State
        : Measure.AirFlow;

    public static string OwnUnitOf(Measure measure) => measure switch
    {
        Measure.Temperature => "degC",
        Measure.AirFlow => "kg/s",
        Measure.Power => "kW",
        Measure.Percentage => "%",
        Measure.Concentration => "ppm",
        Measure.Irradiance => "W/m2",
        _ => "",
    };

    /// <summary>Wide enough for any working building, and narrow enough to catch a wrong unit or a dead sensor's zero.</summary>
    private static ValueRange? Plausible(Column column, EquipmentKind kind) => (column.Measure, kind) switch
    {
        (Measure.Temperature, EquipmentKind.Zone) => new(4, 45),
        (Measure.Temperature, _) => new(-50, 55),
        (Measure.Concentration, _) => new(300, 5000),
        (Measure.AirFlow, _) => Setpoint.MinFlow.Plausible with { Least = -0.1 },
        (Measure.Fraction, _) => new(0, 1),
        (Measure.State, _) => ValueRange.All with { Least = 0 },
        _ when column == MeasurementTable.ReheatKw => Setpoint.Reheat.Plausible with { Least = -0.1 },
        _ => null,
    };
}
