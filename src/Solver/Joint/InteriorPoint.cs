using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// The method, as its coordinator sees it. An iteration is two rounds. The zones answer with their share of the Schur complement,
/// and <see cref="Direct"/> tests the iterate and finds the Newton step. The zones move, and the rest does in
/// <see cref="Follow"/>.
/// </summary>
internal sealed class InteriorPoint
{
    private readonly Problem problem;
    private readonly JointKernels kernels;
    private readonly ZoneBlocks zones;
    private readonly Broadcast broadcast;
    private readonly double[] longestDualSteps;

    public InteriorPoint(Problem problem, JointKernels kernels, ZoneBlocks zones, Broadcast broadcast)
    {
        (this.problem, this.kernels, this.zones, this.broadcast) = (problem, kernels, zones, broadcast);
        Ahus =
        [
            .. Enumerable.Range(0, problem.Building.Ahus.Count)
                .Where(ahu => !problem.Topology.ZonesOf(ahu).IsEmpty)
                .Select(ahu => new AhuCoordinator(problem, ahu, kernels, broadcast)),
        ];
        Meter = problem.Features.Peaks ? new MeterCoordinator(problem, Ahus) : null;
        longestDualSteps = new double[Ahus.Length + 1];
        var usualCost = problem.Steps.Sum(stage => stage.Length) * Ahus.Sum(ahu => ahu.UsualStepCost);
        Progress =
            new Progress(usualCost * (kernels.Zone.PairCount + kernels.Ahu.PairCount) + (Meter?.CostScale ?? 0), usualCost);
    }

    public AhuCoordinator[] Ahus { get; }

    public MeterCoordinator? Meter { get; }

    public Progress Progress { get; }

    /// <summary>Moves whatever iterate there is inside its limits, and onto the central path of a barrier parameter.</summary>
    public void Start(FanSchedule fans, double barrier)
    {
        Progress.Restart(barrier, isRelaxed: fans.IsRelaxed);
        Share();
        foreach (var ahu in Ahus)
            ahu.MoveInside(fans);

        var worker = new ZoneWorker(zones, broadcast, kernels.Zone, problem.Horizon);
        var totals = new double[problem.Building.Ahus.Count * broadcast.TotalsPerAhu];
        worker.MoveInside(totals);
        foreach (var ahu in Ahus)
        {
            ahu.Receive(totals);
            ahu.Stages.Run(kernels.Ahu.Centre);
        }

        Meter?.Centre();
        Announce();
        worker.Centre();
        broadcast.Moving = false;
    }

    /// <returns>False when the search is over.</returns>
    public bool Direct(ReadOnlySpan<double> answers)
    {
        var (residuals, cost) = (zones.Residuals() + (Meter?.Measure() ?? default), Meter?.Cost() ?? 0);
        foreach (var ahu in Ahus)
            (residuals, cost) = (residuals + ahu.Measure(answers), cost + ahu.Cost());
        if (!Progress.Continues(cost, residuals))
            return false;

        foreach (var ahu in Ahus)
            ahu.Factor(answers);
        if ((Meter is null ? StepLength.Whole : Meter.Direct()) is not { } metered)
            return Progress.Fail();

        longestDualSteps[^1] = metered.Dual;
        var longestAt = kernels.Zone.Shared.OffsetOf(kernels.Zone.LongestStep);
        for (var i = 0; i < Ahus.Length; i++)
        {
            if (Ahus[i].Direct() is not { } own)
                return Progress.Fail();
            (broadcast.Row(Ahus[i].Index, 0)[longestAt], longestDualSteps[i]) = (Math.Min(own.Primal, metered.Primal), own.Dual);
        }

        Share();
        return broadcast.Moving = true;
    }

    /// <summary>Each AHU moves as far as its zones did on average, and the meter as far as the AHUs did.</summary>
    public void Follow(ReadOnlySpan<double> totals)
    {
        double primal = 0, dual = 0, weights = 0, shorter = 0;
        for (var i = 0; i < Ahus.Length; i++)
        {
            var (ahu, (mean, shorterSum)) = (Ahus[i], zones.Steps(Ahus[i].Index));
            ahu.Stages.Move(mean.AtMost(new(1, longestDualSteps[i])));
            ahu.Receive(totals);
            (primal, dual) = (primal + ahu.UsualStepCost * mean.Primal, dual + ahu.UsualStepCost * mean.Dual);
            (weights, shorter) = (weights + ahu.UsualStepCost, shorter + shorterSum);
        }

        Meter?.Move(new(primal / weights, Math.Min(dual / weights, longestDualSteps[^1])));
        Progress.Moved(shorter / problem.ZoneCount);
        Share();
        Announce();
        broadcast.Moving = false;
    }

    public void Pass(Wire wire)
    {
        wire.Pass(longestDualSteps);
        Progress.Pass(wire);
        Meter?.Pass(wire);
        foreach (var ahu in Ahus)
            ahu.Stages.Pass(wire);
    }

    private void Announce()
    {
        foreach (var ahu in Ahus)
            ahu.Announce();
        zones.ExchangeWalls();
    }

    /// <summary>Gives every part the settings of the coming round.</summary>
    private void Share()
    {
        Share(stage => stage.Barrier, Progress.Barrier);
        Share(stage => stage.Damping, Progress.Damping);
        Share(stage => stage.KeepsBest, Progress.IsBest ? 1 : 0);
        broadcast.Set(kernels.Zone.AddedRegularisation, Progress.AddedRegularisation);
    }

    private void Share(Func<BarrierStage, Expr> symbolOf, double value)
    {
        broadcast.Set(symbolOf(kernels.Zone), value);
        Meter?.Limits.Shared(symbolOf(JointKernels.Peak)) = value;
        foreach (var ahu in Ahus)
            ahu.Stages.Shared(symbolOf(kernels.Ahu)) = value;
    }
}
