using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Csv;
using HvacCloud.Formats.Text;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Formats.Tables;

/// <summary>
/// Writes a run's setpoints and the states that they led to, in full precision, so that a replay gives the same run.
/// </summary>
internal sealed class TraceWriter
{
    private readonly TextWriter writer;
    private readonly BuildingConfig config;

    /// <summary>Writes the header at once. The writer stays the caller's to close.</summary>
    public TraceWriter(TextWriter writer, BuildingConfig config)
    {
        (this.writer, this.config) = (writer, config);
        CsvText.WriteRow(writer, ["time", "zone", "flow_kg_s", "outdoor_air_fraction", "reheat_kw", "end_temp_c", "end_co2_ppm"]);
    }

    /// <summary>Writes a row for each zone, for the step that starts at a time.</summary>
    public void Write(Instant start, StepControls controls, BuildingState end)
    {
        var time = Times.Format(start, config.TimeZone);
        using var csv = CsvText.Writer(writer);
        for (var i = 0; i < config.Model.Zones.Count; i++)
        {
            var zone = config.Model.Zones[i];
            double[] values =
                [controls.FlowKgS[i], controls.OutdoorAirFraction[zone.Ahu], controls.ReheatKw[i], end.TempC[i], end.Co2Ppm[i]];
            csv.WriteRow([time, CsvText.Name(zone.Id), .. values.Select(Numbers.Format)]);
        }
    }
}
