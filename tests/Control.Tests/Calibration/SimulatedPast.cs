using HvacCloud.Control.Comparison;
using HvacCloud.Control.Data;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;
using MathNet.Numerics.Distributions;

namespace HvacCloud.Control.Tests.Calibration;

/// <summary>Makes the history that a building's sensors would have logged, and changes to it.</summary>
internal static class SimulatedPast
{
    /// <summary>The folder with all its days measured under a controller, with noise of 0.05 K and 5 ppm.</summary>
    public static async Task<BuildingFolder> MeasureAsync(this BuildingFolder truth, string controller, int seed)
    {
        var (config, random) = (truth.Config, new Random(seed));
        var run = await ControllerRun.RunAsync(
            BuildingData.Index(config, truth.Tables), controller, null, () => { }, TestContext.Current.CancellationToken);

        var readings = run.Epochs.Zip(run.Epochs.Skip(1), (before, epoch) => config.Model.Zones.Select((zone, i) => new Row(
            epoch.Time,
            zone.Id,
            [
                Normal.Sample(random, before.Outcome.End.TempC[i], 0.05), Normal.Sample(random, before.Outcome.End.Co2Ppm[i], 5),
                epoch.Controls.FlowKgS[i], epoch.Controls.ReheatKw[i],
            ])));
        var first = truth.Tables.Measurements.Select((row, i) =>
            row with { Values = [.. row.Values[..2], run.Epochs[0].Controls.FlowKgS[i], run.Epochs[0].Controls.ReheatKw[i]] });
        var dampers = run.Epochs.SelectMany(epoch => config.Model.Ahus.Select((ahu, i) =>
            AhuTable.Schema.RowOf(epoch.Time, ahu.Id, AhuTable.OutdoorAirFraction, epoch.Controls.OutdoorAirFraction[i])));
        return truth with
        {
            Tables = truth.Tables with { Measurements = [.. first, .. readings.SelectMany(rows => rows)], Ahus = [.. dampers] },
        };
    }

    /// <summary>Every capacity, resistance and air mass twice too large.</summary>
    public static BuildingFolder Doubled(this BuildingFolder folder) => folder.WithModel(model => model with
    {
        Zones =
        [
            .. model.Zones.Select(zone => zone with
            {
                HeatCapacityKjPerK = 2 * zone.HeatCapacityKjPerK,
                EnvelopeResistanceKPerKw = 2 * zone.EnvelopeResistanceKPerKw,
                AirMassKg = 2 * zone.AirMassKg,
            }),
        ],
        Walls = [.. model.Walls.Select(wall => wall with { ResistanceKPerKw = 2 * wall.ResistanceKPerKw })],
    });

    public static BuildingFolder WithModel(this BuildingFolder folder, Func<Building, Building> change) =>
        folder with { Config = folder.Config with { Model = change(folder.Config.Model) } };

    /// <summary>One column changed. The function gets each row, and its hours since the first.</summary>
    public static Row[] With(this IReadOnlyList<Row> rows, Column column, Func<Row, double, double?> value)
    {
        var first = rows.Min(row => row.Time);
        return
        [
            .. rows.Select(row => row with
            {
                Values = [.. row.Values.Select((old, i) => i == column.Index ? value(row, (row.Time - first).TotalHours) : old)],
            }),
        ];
    }
}
