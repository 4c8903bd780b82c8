using HvacCloud.Control.Samples.Testbed;
using HvacCloud.Formats;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Samples;

/// <summary>Made-up buildings with their inputs. The same arguments always give the same building.</summary>
internal static class SampleBuildings
{
    public const string BenchmarkName = "benchmark";
    public const string HotOfficeName = "office-hot";
    public const string CoolOfficeName = "office-cool";
    public const string TwoAhuOfficeName = "office-two-ahus";

    private const int BenchmarkZones = 5;
    private const int OfficeZones = 6;

    public static IReadOnlyList<string> OfficeNames { get; } = [HotOfficeName, CoolOfficeName, TwoAhuOfficeName];

    public static IReadOnlyList<string> Names { get; } = [BenchmarkName, .. OfficeNames];

    /// <summary>One of <see cref="Names"/> or the testbed, at its usual size unless another is given.</summary>
    public static BuildingFolder Named(string name, int? zones = null, int seed = 1) => name switch
    {
        BenchmarkName => Benchmark(zones ?? BenchmarkZones, seed),
        HotOfficeName => Office(zones ?? OfficeZones, seed),
        CoolOfficeName => Office(zones ?? OfficeZones, seed, new() { Id = name, Climate = Climate.Cool }),
        TwoAhuOfficeName => Office(zones ?? 2 * OfficeZones, seed, new() { Id = name, Climate = Climate.Summer, TwoAhus = true }),
        TestbedSample.Name => TestbedSample.WithHistory(new() { Zones = zones ?? OfficeZones, Seed = seed }).Folder,
        _ => throw new ArgumentException($"There is no sample named '{name}'.", nameof(name)),
    };

    /// <summary>The paper's benchmark, with loads, weather and prices of our own.</summary>
    public static BuildingFolder Benchmark(int zones = BenchmarkZones, int seed = 1, BenchmarkOptions? options = null) =>
        BenchmarkSample.Create(zones, new Random(seed), options ?? new());

    /// <summary>An office with reheat, a ventilation floor, a schedule and a tariff. Six zones make a storey.</summary>
    public static BuildingFolder Office(int zones = OfficeZones, int seed = 1, OfficeOptions? options = null) =>
        OfficeSample.Create(zones, new Random(seed), options ?? new());
}

internal abstract record SampleOptions
{
    /// <summary>The building's id, where it should not be the sample's own.</summary>
    public string? Id { get; init; }

    /// <summary>The first measurement's time; by default, midnight before a working day in the sample's season.</summary>
    public Instant? Start { get; init; }

    /// <summary>How many days can be simulated. The tables reach one horizon further.</summary>
    public int Days { get; init; } = 1;

    public int HorizonSteps { get; init; } = 10;
}

internal sealed record BenchmarkOptions : SampleOptions
{
    /// <summary>The AHU's capacity, as a share of what all boxes together can take.</summary>
    public double Capacity { get; init; } = 0.8;

    /// <summary>Multiplies the head counts but not the heat, so that fresh air makes the zones too cold.</summary>
    public double Crowding { get; init; } = 1;

    public Dynamics Dynamics { get; init; } = Dynamics.ForwardEuler;

    /// <summary>The paper's, at every size. To compare sizes, scale it by 1/zones.</summary>
    public double FanKwPerKgS2 { get; init; } = 0.08;
}

internal sealed record OfficeOptions : SampleOptions
{
    public Climate Climate { get; init; } = Climate.HotHumid;

    /// <summary>Gives the inner rooms an AHU of their own.</summary>
    public bool TwoAhus { get; init; }

    /// <summary>Fills the office at weekends too, for a sample that starts on whichever day it is.</summary>
    public bool OpenEveryDay { get; init; }
}
