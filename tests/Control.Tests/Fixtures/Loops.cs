using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Tests.Fixtures;

/// <summary>Closed loops on buildings that differ from their models, seen through sensors that are less than perfect.</summary>
internal static class Loops
{
    public static BuildingData Index(this BuildingFolder folder) => BuildingData.Index(folder.Config, folder.Tables);

    public static async Task<(RunSummary Summary, List<Epoch> Epochs)> RunAsync(
        BuildingData data, LoopOptions options, int? epochs = null)
    {
        using var runner = new LocalSolveRunner();
        var loop = new ClosedLoop(data, runner, options);
        List<Epoch> seen = [];
        return (await loop.RunAsync(epochs ?? loop.CountEpochs(), seen.Add, TestContext.Current.CancellationToken), seen);
    }

    /// <summary>
    /// The building with thermal constants up to a fifth off, a quarter more heat, a sixth more people, and 1 K warmer.
    /// </summary>
    public static BuildingFolder AsItReallyIs(this BuildingFolder folder, int seed)
    {
        var random = new Random(seed);
        double About(double mean, double spread) => mean + spread * (2 * random.NextDouble() - 1);
        Zone Rebuilt(Zone zone) => zone with
        {
            HeatCapacityKjPerK = zone.HeatCapacityKjPerK * About(1, 0.2),
            EnvelopeResistanceKPerKw = zone.EnvelopeResistanceKPerKw * About(1, 0.2),
        };

        var model = folder.Config.Model;
        return new(folder.Config with { Model = model with { Zones = [.. model.Zones.Select(Rebuilt)] } }, folder.Tables with
        {
            Site = [.. folder.Tables.Site.Select(row => row.With(SiteTable.OutdoorTempC, tempC => tempC + 1))],
            Zones =
            [
                .. folder.Tables.Zones.Select(row => row
                    .With(ZoneTable.GainKw, gainKw => gainKw * About(1.25, 0.05))
                    .With(ZoneTable.Occupants, occupants => occupants * About(1.17, 0.05))),
            ],
        });
    }

    /// <summary>Adds normal noise, and rounds to the sensor's resolution.</summary>
    public static Func<Row, Row> NoisySensors(int seed, double noiseK, double stepK, double noisePpm, double stepPpm)
    {
        var random = new Random(seed);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        return row => row
            .With(MeasurementTable.TempC, tempC => stepK * Math.Round((tempC + noiseK * Normal()) / stepK))
            .With(MeasurementTable.Co2Ppm, ppm => stepPpm * Math.Round((ppm + noisePpm * Normal()) / stepPpm));
    }

    /// <summary>The row with one value changed, if it has that value.</summary>
    public static Row With(this Row row, Column column, Func<double, double?> change)
    {
        double?[] values = [.. row.Values];
        values[column.Index] = row[column] is { } value ? change(value) : null;
        return row with { Values = values };
    }
}
