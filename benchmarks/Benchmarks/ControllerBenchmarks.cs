using BenchmarkDotNet.Attributes;
using HvacCloud.Control.Samples;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;

namespace HvacCloud.Benchmarks;

/// <summary>A warm-started plan of the paper's benchmark, on one thread. <c>centralized</c> needs IPOPT.</summary>
public class ControllerBenchmarks
{
    private RecordedDay? day;

    public static IEnumerable<(string Controller, int Zones)> Cases =>
    [
        (ControllerCatalog.Joint, 5), (ControllerCatalog.Joint, 20), (ControllerCatalog.Joint, 100),
        (ControllerCatalog.Tldm, 5), (ControllerCatalog.Tldm, 20), (ControllerCatalog.Tldm, 100),
        (ControllerCatalog.Centralized, 5), (ControllerCatalog.Centralized, 20),
    ];

    [ParamsSource(nameof(Cases))]
    public (string Controller, int Zones) Case { get; set; }

    [GlobalSetup]
    public void Record() => day = new RecordedDay(Case.Controller, Case.Zones, new BenchmarkOptions().FanKwPerKgS2);

    [Benchmark(OperationsPerInvoke = RecordedDay.Plans)]
    public double? Plan() => day?.Replay(ZoneThreads.One);
}
