using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using NodaTime;

namespace HvacCloud.Fleet;

/// <summary>
/// The fleet's buildings: ten of the paper's benchmark, over and over. Each has a day's forecasts, and the readings of a
/// simulated night and morning, so that the slots that are timed lie in the working day.
/// </summary>
internal sealed class FleetSamples(BuildingFolder[] kinds)
{
    private const int Kinds = 10;
    private const int Zones = 20;
    private const int EpochsBefore = 20;
    private const int SlotsPlanned = 3;

    public Instant FirstSlot => kinds[0].Tables.Measurements[0].Time + kinds[0].Config.Step * EpochsBefore;

    public BuildingFolder this[int index] =>
        kinds[index % Kinds] with { Config = kinds[index % Kinds].Config with { Id = $"b{index:D5}" } };

    public static async Task<FleetSamples> MakeAsync(string controller, CancellationToken cancellation)
    {
        using var runner = new LocalSolveRunner();
        var kinds = new BuildingFolder[Kinds];
        for (var kind = 0; kind < Kinds; kind++)
        {
            var sample = SampleBuildings.Benchmark(Zones, seed: kind + 1);
            var config = sample.Config with { Control = new() { Controller = controller } };
            List<Row> readings = [];
            var loop = new ClosedLoop(BuildingData.Index(config, sample.Tables), runner, new LoopOptions { Sensors = Record });
            await loop.RunAsync(EpochsBefore + SlotsPlanned, onEpoch: null, cancellation);
            kinds[kind] = sample with { Config = config, Tables = sample.Tables with { Measurements = readings } };

            Row Record(Row reading)
            {
                readings.Add(reading);
                return reading;
            }
        }

        return new FleetSamples(kinds);
    }
}
