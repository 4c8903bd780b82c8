using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Calibration;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Calibration;
using HvacCloud.Solver.Model;
using NodaTime;
using Spectre.Console;

namespace HvacCloud.Cli.Commands.Calibrate;

/// <summary>A calibration's report, for a person to read.</summary>
internal static class CalibrationView
{
    private const string None = "-";

    public static void Print(CalibrationReport report, BuildingConfig config, string outPath)
    {
        var (from, to) = (Times.Format(report.From, config.TimeZone), Times.Format(report.To, config.TimeZone));
        Output.Line($"{report.BuildingId}, from {from} to {to}");
        Output.Write(Values(report));
        if (report.Zones.Any(zone => zone.Masses is not null))
            Output.Write(Masses(report));
        if (report.Walls.Count > 0)
            Output.Write(Walls(report));
        Output.Line("± is one standard deviation. \"kept\": the data cannot tell this value, so the given one stays.");

        Output.Line();
        Output.Line("Root mean square error on days that were held out of the fit, beside that of predicting no change");
        Output.Write(Errors(report, config.Shown.TempDifference));
        Output.Line($"The error of CO2 is over all times up to {report.LookAheadHours} h ahead.");
        foreach (var warning in report.Warnings.Where(warning => warning.Code == "heat-not-fitted"))
            Output.Line(warning.Message);
        Output.Line($"Wrote the fitted building to {outPath}. Next: hvac plan {outPath}");
    }

    private static Table Values(CalibrationReport report)
    {
        var table = Output.Table(
            1, "zone", "heat capacity kJ/K", "envelope K/kW", "occupied kW", "unoccupied kW", "rows' gain_kw", "air mass kg");
        foreach (var zone in report.Zones)
        {
            table.AddText(
                zone.Id, Cell(zone.HeatCapacityKjPerK), Cell(zone.EnvelopeResistanceKPerKw), Cell(zone.OccupiedGainKw),
                Cell(zone.UnoccupiedGainKw),
                zone.RowGains is { } rows ? $"× {rows.Factor:0.00} {rows.OffsetKw:+ 0.00;- 0.00}" : None,
                Cell(zone.AirMassKg));
        }

        return table;
    }

    private static Table Walls(CalibrationReport report)
    {
        var table = Output.Table(1, "wall between", "K/kW");
        foreach (var wall in report.Walls)
            table.AddText(string.Join(" and ", wall.Between), Cell(wall.ResistanceKPerKw));
        return table;
    }

    private static Table Masses(CalibrationReport report)
    {
        var table = Output.Table(1, "zone", "fast mass\nkJ/K", "follows in\nh", "slow mass\nkJ/K", "follows in\nh");
        foreach (var zone in report.Zones.Where(zone => zone.Masses is not null))
            table.AddText([zone.Id, .. zone.Masses!.SelectMany(Cells)]);
        return table;
    }

    private static Table Errors(CalibrationReport report, DisplayUnit unit)
    {
        var noChange = $"no change\n{unit.Symbol}";
        var table = Output.Table(
            1, "zone", $"1 h ahead\n{unit.Symbol}", noChange, $"4 h ahead\n{unit.Symbol}", noChange, "CO2\nppm",
            "no change\nppm");
        string Temp(double? errorK) => errorK is { } known ? unit.Number(known, digits: 2) : None;
        string Co2(double? errorPpm) => errorPpm is { } known ? $"{known:0}" : None;
        foreach (var zone in report.Zones)
        {
            var (one, four, co2) = (zone.TempErrorK?.OneHour, zone.TempErrorK?.FourHours, zone.Co2ErrorPpm);
            table.AddText(
                zone.Id, zone.TempErrorK is null ? "not fitted" : Temp(one?.Fitted), Temp(one?.NoChange),
                Temp(four?.Fitted), Temp(four?.NoChange), Co2(co2?.Fitted), Co2(co2?.NoChange));
        }

        return table;
    }

    private static string[] Cells(ThermalMass mass) => mass.ConductanceKwPerK > 0
        ? [$"{mass.ConductanceKwPerK * mass.TimeConstantHours * NodaConstants.SecondsPerHour:0}", $"{mass.TimeConstantHours:0.#}"]
        : [None, None];

    /// <summary>"± 0" would claim that a value is exact.</summary>
    private static double RoundedUp(double deviation) => Math.Max(deviation, 0.01);

    private static string Cell(FittedValue value) =>
        value.Fitted is { } fitted ? $"{fitted:0.###} ± {RoundedUp(value.Deviation ?? 0):0.##}"
        : value.Given is { } given ? $"{given:0.###} kept"
        : None;
}
