using HvacCloud.Cli.Terminal;
using HvacCloud.Gateway.Points;

namespace HvacCloud.Cli.Commands.Gateway;

/// <summary>What <c>hvac gateway --check</c> prints.</summary>
internal static class CheckView
{
    /// <returns>The exit code.</returns>
    public static int Show(IReadOnlyList<JudgedReading> readings)
    {
        var table = Output.Table(6, "point", "equipment", "quantity", "value", "for the service", "finding");
        foreach (var (point, value, unit, converted, problem, doubt) in readings)
        {
            table.AddText(
                $"{point.Address}",
                point.Equipment,
                point.Quantity.Name,
                value is null ? "" : $"{value:G6} {unit}",
                $"{converted:0.###}",
                problem ?? doubt ?? "ok");
        }

        Output.Write(table);
        var flagged = readings.Count(reading => (reading.Problem ?? reading.Doubt) is not null);
        Output.Line(
            flagged == 0 ? $"All {readings.Count} points look right." : $"{flagged} of {readings.Count} points need a look.");
        return flagged == 0 ? HvacProgram.Done : HvacProgram.Failed;
    }
}
