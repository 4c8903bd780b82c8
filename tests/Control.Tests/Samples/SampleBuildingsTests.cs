using HvacCloud.Control.Comparison;
using HvacCloud.Control.Data;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Formats.Tables;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Model;
using NodaTime;

namespace HvacCloud.Control.Tests.Samples;

public class SampleBuildingsTests
{
    public static TheoryData<string> Names => [.. SampleBuildings.Names];

    /// <summary>After a change to the samples' code: remove samples/NAME, and run <c>hvac sample NAME samples/NAME</c>.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Named_UsualSizeAndSeed_IsWhatTheRepositoryHolds(string name)
    {
        using var folder = new TempFolder();

        SampleBuildings.Named(name).Write(folder.Path);

        Assert.Equal(Contents(Path.Combine(Repository.Root, "samples", name)), Contents(folder.Path));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Named_AnySize_ReadsBackWithoutAWarning(string name)
    {
        foreach (var zones in new[] { 1, 2, 3, 7, 40 })
        {
            using var folder = new TempFolder();
            SampleBuildings.Named(name, zones, seed: zones).Write(folder.Path);

            var read = BuildingFolder.Read(folder.Path);

            Assert.Empty(read.Warnings);
            Assert.Equal(zones, read.Config.Model.Zones.Count);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Named_UnderTodaysRules_HasEquipmentEnoughForItsDay(string name)
    {
        for (var seed = 1; seed <= 4; seed++)
        {
            var sample = SampleBuildings.Named(name, seed: seed);

            var run = await ControllerRun.RunAsync(
                BuildingData.Index(sample.Config, sample.Tables), ControllerCatalog.Rules, null, () => { },
                TestContext.Current.CancellationToken);

            Assert.Equal((48, 0), (run.Summary.Epochs, run.Summary.Fallbacks));
            Assert.Empty(run.Epochs.SelectMany(epoch => epoch.Plan.Warnings));
            Assert.InRange(run.Summary.DiscomfortKh, 0, 0.1);
            Assert.InRange(run.Summary.WorstVentilationLs, 0, 1);
        }
    }

    [Fact]
    public void Benchmark_Large_GivesEachZoneTwoToFourDistinctNeighbours()
    {
        var topology = new Topology(SampleBuildings.Benchmark(zones: 200, seed: 3).Config.Model);

        var neighbours = Enumerable.Range(0, 200).Select(zone => topology.NeighboursOf(zone).ToArray()).ToArray();

        Assert.Equal([2, 3, 4], neighbours.Select(each => each.Length).Distinct().Order());
        Assert.All(neighbours, Assert.Distinct);
    }

    [Fact]
    public void Benchmark_WithOptions_FollowsEach()
    {
        var start = Instant.FromUtc(2027, 1, 1, 9, 30);
        var options = new BenchmarkOptions
        {
            Capacity = 0.5,
            Dynamics = Dynamics.Continuous,
            FanKwPerKgS2 = 0.01,
            Start = start,
            Days = 3,
        };

        var (config, tables) = SampleBuildings.Benchmark(zones: 8, seed: 1, options with { Crowding = 2 });

        Assert.Equal(
            (2, 0.01, Dynamics.Continuous),
            (config.Model.Ahus[0].MaxFlowKgS, config.Model.Ahus[0].FanKwPerKgS2, config.Model.Dynamics));
        Assert.Equal((start, 3 * 48 + 10), (tables.Measurements[0].Time, tables.Site.Count));
        Assert.Equal(2, HeadCount(tables) / HeadCount(SampleBuildings.Benchmark(zones: 8, seed: 1, options).Tables), 0.05);
    }

    [Fact]
    public void Office_OnASaturday_IsEmptyUnlessOpenEveryDay()
    {
        var saturday = new OfficeOptions { Start = Instant.FromUtc(2026, 8, 15, 5, 0) };

        Assert.Equal(0, HeadCount(SampleBuildings.Office(options: saturday).Tables));
        Assert.True(HeadCount(SampleBuildings.Office(options: saturday with { OpenEveryDay = true }).Tables) > 0);
    }

    private static double HeadCount(BuildingTables tables) => tables.Zones.Sum(row => row[ZoneTable.Occupants].Value);

    private static Dictionary<string, string> Contents(string folder) =>
        Directory.GetFiles(folder).ToDictionary(Path.GetFileName, file => File.ReadAllText(file).ReplaceLineEndings("\n"));
}
