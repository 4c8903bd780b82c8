using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using HvacCloud.Control.Samples;

namespace HvacCloud.Cli.Tests.Commands;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public SimulateCommandTests() => SampleBuildings.Benchmark(zones: 3).Write(folder.Path);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Simulate_Json_HasEveryFigureAndATraceRowForEachZoneAndEpoch()
    {
        var run = (await Hvac.RunAsync("simulate", folder.Path, "--trace", folder["trace.csv"], "--json")).AssertDone();

        Assert.Equal(
            [
                "controller", "cost", "energyKwh", "peakKw", "discomfortKh", "co2ExcessPpmh", "worstTempK", "worstCo2Ppm",
                "worstVentilationLs", "epochs", "solveSeconds", "rounds", "maxRounds", "fallbacks",
                "bill", "electricKwh", "gasKwh", "peakElectricKw", "months",
            ],
            run.Json.EnumerateObject().Select(property => property.Name));
        Assert.Equal((48, 0), (run.Json.GetProperty("epochs").GetInt32(), run.Json.GetProperty("fallbacks").GetInt32()));
        Assert.Equal(1 + 48 * 3, File.ReadAllLines(folder["trace.csv"]).Length);
    }

    [Fact]
    public async Task Simulate_PastTheForecastsEnd_WarnsOnceOfEachGap()
    {
        var run = (await Hvac.RunAsync("simulate", folder.Path, "--controller", "rules", "--epochs", "70", "--thermostats"))
            .AssertDone();

        Assert.Contains("70 epochs", run.Output, StringComparison.Ordinal);
        Assert.Single(run.Errors.Split('\n'), line => line.Contains("outdoor_temp_c", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Simulate_TraceInAFolderThatIsNotThere_IsRefused() =>
        (await Hvac.RunAsync("simulate", folder.Path, "--trace", folder["nowhere/trace.csv"])).AssertRefused("--trace");

    [Fact]
    public async Task Simulate_Terminated_StopsWithoutAResultAndLeavesWholeEpochs()
    {
        using var process = Hvac.Start(
            new Dictionary<string, string>(), "simulate", folder.Path, "--epochs", "100000", "--trace", folder["t.csv"]);
        while (!process.HasExited && new FileInfo(folder["t.csv"]) is not { Exists: true, Length: > 0 })
            await Task.Delay(20, TestContext.Current.CancellationToken);

        await Hvac.TerminateAsync(process);
        var run = await Hvac.FinishAsync(process);

        Assert.Equal((1, ""), (run.ExitCode, run.Output));
        Assert.Contains("stopped", run.Errors, StringComparison.Ordinal);
        Assert.Equal(1, File.ReadAllLines(folder["t.csv"]).Length % 3);
    }

    /// <summary>One scenario of each form. The controllers' own tests run them all, at every size.</summary>
    [Theory]
    [InlineData("authors-20", "tldm")]
    [InlineData("overcrowded-5", "joint")]
    [InlineData("office-chicago-april", "joint")]
    [InlineData("office-miami-ventilation", "tldm")]
    [InlineData("singapore-measured", "joint")]
    public async Task Simulate_ReferenceScenario_AgreesWithTheReferencePlant(string name, string controller)
    {
        var scenario = Repository.Reference("scenarios", name);

        var run = await Hvac.RunAsync(
            "simulate", scenario, "--controller", controller, "--threads", "1", "--trace", folder["t.csv"], "--json");

        var (ours, theirs) = (run.AssertDone().Json, await ReplayAsync(scenario, folder["t.csv"]));
        Assert.Equal(0, ours.GetProperty("fallbacks").GetInt32());
        Assert.All(theirs.EnumerateObject(), figure =>
        {
            // What only the replay reports is the trace's errors, and how far it goes past a limit.
            var expected = ours.TryGetProperty(figure.Name, out var own) ? own.GetDouble() : 0;
            var tolerance = figure.Name.Contains("Ppm", StringComparison.Ordinal) ? 0.1 : 1e-3 * Math.Max(1, expected);
            Assert.Equal(expected, figure.Value.GetDouble(), tolerance);
        });
    }

    private static async Task<JsonElement> ReplayAsync(string scenario, string trace)
    {
        var start = new ProcessStartInfo("python3", ["-B", Repository.Reference("reference", "replay.py"), scenario, trace])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            using var python = Process.Start(start);
            return (await Hvac.FinishAsync(python)).AssertDone().Json;
        }
        catch (Win32Exception)
        {
            Assert.Skip("python3, which runs the reference plant, is not installed.");
            throw;
        }
    }
}
