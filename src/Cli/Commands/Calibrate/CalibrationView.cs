using System.Globalization;
using HvacCloud.Cli.Terminal;
using HvacCloud.Control.Calibration;
using HvacCloud.Formats;
using HvacCloud.Formats.Buildings;
using HvacCloud.Solver.Calibration;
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
        if (report.Walls.Count > 0)
            Output.Write(Walls(report));
        Output.Line("± is one standard deviation. \"kept\": the data cannot tell this value, so the given one stays.");

        Output.Line();
        Output.Line($"Root mean square error up to {report.LookAheadHours} h ahead, on days that were held out of the fit");
        Output.Write(Errors(report));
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

    private static Table Errors(CalibrationReport report)
    {
        var table = Output.Table(1, "zone", "fitted K", "given K", "no change K", "fitted ppm", "given ppm", "no change ppm");
        foreach (var zone in report.Zones)
            table.AddText([zone.Id, .. Cells(zone.TempErrorK, decimals: 2), .. Cells(zone.Co2ErrorPpm, decimals: 0)]);
        return table;
    }

    private static IEnumerable<string> Cells(TestErrors? errors, int decimals) =>
        new[] { errors?.Fitted, errors?.Given, errors?.NoChange }
            .Select(error => error?.ToString($"F{decimals}", CultureInfo.InvariantCulture) ?? None);

    /// <summary>"± 0" would claim that a value is exact.</summary>
    private static double RoundedUp(double deviation) => Math.Max(deviation, 0.01);

    private static string Cell(FittedValue value) =>
        value.Fitted is { } fitted ? $"{fitted:0.###} ± {RoundedUp(value.Deviation ?? 0):0.##}"
        : value.Given is { } given ? $"{given:0.###} kept"
        : None;
}
