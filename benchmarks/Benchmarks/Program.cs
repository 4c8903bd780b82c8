using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HvacCloud.Benchmarks;

if (args is ["optimality", .. var numbers])
{
    int Number(int place, int usual) => numbers.Length > place ? int.Parse(numbers[place], CultureInfo.InvariantCulture) : usual;

    Optimality.Run(
        firstSeed: Number(0, 301), count: Number(1, 24), zones: Number(2, 0), epochs: Number(3, 48), horizon: Number(4, 12));
    return;
}

// In process, because the benchmarks use the solution's internal types.
var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(3).WithIterationCount(5);
var config = DefaultConfig.Instance.AddJob(job).AddDiagnoser(MemoryDiagnoser.Default);
BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config);
