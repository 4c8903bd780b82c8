using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>The best plan that any pass of Algorithm 3 has made. A later pass need not be a better one.</summary>
internal sealed class BestPlan(Problem problem)
{
    /// <summary>A pass that saves less than this share of the objective is the last.</summary>
    private const double WorthAnotherPass = 5e-3;

    private bool exists;
    private double objective;

    public StepControls[] Steps { get; } =
        [.. Enumerable.Range(0, problem.Horizon).Select(_ => StepControls.Empty(problem.Building))];

    /// <summary>Keeps a plan if it is the best yet.</summary>
    /// <returns>Whether it is the first, or so much better that another pass is worth its rounds.</returns>
    public bool Offer(CheckedPlan plan, double itsObjective)
    {
        var saved = !exists ? 1 : itsObjective < objective ? 1 - itsObjective / objective : 0;
        if (saved > 0)
        {
            (exists, objective) = (true, double.IsFinite(itsObjective) ? itsObjective : double.MaxValue);
            for (var step = 0; step < Steps.Length; step++)
                Steps[step] = plan.Controls[step];
        }

        return saved >= WorthAnotherPass;
    }

    public void Pass(Wire wire)
    {
        wire.Pass(ref exists);
        wire.Pass(ref objective);
        foreach (var controls in Steps)
        {
            wire.Pass(controls.FlowKgS);
            wire.Pass(controls.ReheatKw);
            wire.Pass(controls.OutdoorAirFraction);
        }
    }
}
