using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Samples;
using HvacCloud.Formats;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Comparison;

/// <param name="Epochs">Null for the whole day.</param>
/// <param name="TimeLimit">For one central method's day on one building.</param>
internal sealed record ReproductionOptions(IReadOnlyList<int> Sizes, int Seed, int? Epochs, TimeSpan TimeLimit);

/// <summary>One controller's day on one building, or the reason that there is none.</summary>
internal sealed record Trial(string Building, int Zones, string Controller, RunSummary? Run, DcvRates? Rates, string? Failure);

/// <summary>Runs the paper's comparison on its benchmark, and ours against today's practice on the sample offices.</summary>
internal sealed class Reproduction(ReproductionOptions options, Action onTrial)
{
    private static readonly string[] BenchmarkControllers =
    [
        ControllerCatalog.Tldm, ControllerCatalog.Token, ControllerCatalog.Dcv1, ControllerCatalog.Dcv2,
        ControllerCatalog.Centralized, ControllerCatalog.Sqp, ControllerCatalog.Joint, ControllerCatalog.Rules,
    ];

    private static readonly string[] OfficeControllers =
        [ControllerCatalog.Rules, ControllerCatalog.Joint, ControllerCatalog.Tldm];

    /// <summary>A method that has failed is not tried on a larger building.</summary>
    private readonly Dictionary<string, string> failures = [];

    public static int CountTrials(ReproductionOptions options) =>
        options.Sizes.Count * BenchmarkControllers.Length + SampleBuildings.OfficeNames.Count * OfficeControllers.Length;

    public Task<List<Trial>> RunBenchmarksAsync(CancellationToken cancellation) =>
        RunAsync(
            options.Sizes.Order().Select(zones => SampleBuildings.Benchmark(zones, options.Seed)), BenchmarkControllers,
            cancellation);

    public Task<List<Trial>> RunOfficesAsync(CancellationToken cancellation) =>
        RunAsync(
            SampleBuildings.OfficeNames.Select(name => SampleBuildings.Named(name, seed: options.Seed)),
            OfficeControllers, cancellation);

    private async Task<List<Trial>> RunAsync(
        IEnumerable<BuildingFolder> buildings, string[] controllers, CancellationToken cancellation)
    {
        var trials = new List<Trial>();
        foreach (var data in buildings.Select(building => BuildingData.Index(building.Config, building.Tables)))
        {
            foreach (var controller in controllers)
            {
                var run = failures.ContainsKey(controller) ? null : await TryAsync(data, controller, cancellation);
                var failure = failures.GetValueOrDefault(controller);
                trials.Add(
                    new Trial(data.Config.Id, data.Config.Model.Zones.Count, controller, run?.Summary, run?.Rates, failure));
                onTrial();
            }
        }

        return trials;
    }

    private async Task<ControllerRun?> TryAsync(BuildingData data, string controller, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (controller is ControllerCatalog.Centralized or ControllerCatalog.Sqp)
            limit.CancelAfter(options.TimeLimit);

        try
        {
            return await ControllerRun.RunAsync(data, controller, options.Epochs, () => { }, limit.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            failures[controller] =
                $"A day of {data.Config.Model.Zones.Count} zones took over {options.TimeLimit.TotalSeconds} s.";
        }
        catch (ControllerUnavailableException exception)
        {
            failures[controller] = exception.Message;
        }

        return null;
    }
}
