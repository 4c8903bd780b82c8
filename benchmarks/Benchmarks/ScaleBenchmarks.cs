using BenchmarkDotNet.Attributes;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;

namespace HvacCloud.Benchmarks;

/// <summary>A warm-started plan by <c>joint</c> as the building grows, with the same fan power for each zone.</summary>
public class ScaleBenchmarks
{
    private RecordedDay? day;

    [Params(300, 3000, 5000)]
    public int Zones { get; set; }

    [Params(1, 2)]
    public int Threads { get; set; }

    [GlobalSetup]
    public void Record() => day = new RecordedDay(ControllerCatalog.Joint, Zones, fanKwPerKgS2: 8.0 / Zones);

    [Benchmark(OperationsPerInvoke = RecordedDay.Plans)]
    public double? Plan()
    {
        using var threads = new ZoneThreads(Threads);
        return day?.Replay(threads);
    }
}
