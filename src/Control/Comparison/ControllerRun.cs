using HvacCloud.Control.Data;
using HvacCloud.Control.Loop;
using HvacCloud.Control.Planning;
using HvacCloud.Formats.Plans;
using HvacCloud.Solver.Controllers;

namespace HvacCloud.Control.Comparison;

/// <summary>One controller's closed loop on a building, to set beside the others'.</summary>
/// <param name="Epochs">Every epoch, with its plan's status and warnings but without the plan's steps.</param>
internal sealed record ControllerRun(RunSummary Summary, IReadOnlyList<Epoch> Epochs)
{
    /// <summary>What a DCV controller was tuned to before its run; null for the others.</summary>
    public DcvRates? Rates { get; init; }

    /// <summary>The epochs whose search ended at the round cap or the deadline.</summary>
    public int Stopped => Epochs.Count(epoch => epoch.Plan.Status == PlanStatus.Stopped);

    /// <summary>Runs on one thread, so that the times of central and distributed methods compare.</summary>
    /// <param name="epochs">Null for as many as the forecast allows.</param>
    /// <exception cref="ControllerUnavailableException">This machine cannot run the controller.</exception>
    public static async Task<ControllerRun> RunAsync(
        BuildingData data, string controller, int? epochs, Action onEpoch, CancellationToken cancellation,
        LoopOptions? period = null)
    {
        using var runner = new LocalSolveRunner();
        var options = (period ?? new()) with { Controller = controller };
        var rates = await DcvTuning.TuneAsync(data, options, epochs, cancellation);
        var loop = new ClosedLoop(data, rates?.Apply(runner) ?? runner, options);
        var kept = new List<Epoch>();
        var summary = await loop.RunAsync(epochs ?? loop.CountEpochs(), Keep, cancellation);
        return new ControllerRun(summary, kept) { Rates = rates };

        void Keep(Epoch epoch)
        {
            kept.Add(epoch with { Plan = epoch.Plan with { Steps = [], Violations = [] } });
            onEpoch();
        }
    }

    public static int CountEpochs(BuildingData data, LoopOptions? period = null)
    {
        using var runner = new LocalSolveRunner();
        return new ClosedLoop(data, runner, period ?? new()).CountEpochs();
    }
}
