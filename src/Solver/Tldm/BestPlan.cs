using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>The best plan that any pass of Algorithm 3 has made. A later pass need not be a better one.</summary>
internal sealed class BestPlan(Problem problem)
{
    private bool exists;
    private double objective;

    public StepControls[] Steps { get; } =
        [.. Enumerable.Range(0, problem.Horizon).Select(_ => StepControls.Empty(problem.Building))];

    /// <summary>Keeps a plan if it is the best yet.</summary>
    /// <returns>The share of the objective that it saves; all of it for the first plan.</returns>
    public double Offer(CheckedPlan plan, double itsObjective)
    {
        var saved = !exists ? 1 : itsObjective < objective ? 1 - itsObjective / objective : 0;
        if (saved > 0)
        {
            (exists, objective) = (true, double.IsFinite(itsObjective) ? itsObjective : double.MaxValue);
            for (var step = 0; step < Steps.Length; step++)
                Steps[step] = plan.Controls[step];
        }

        return saved;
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
