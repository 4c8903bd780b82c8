using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>Gives the whole problem to a general solver: IPOPT for <c>centralized</c>, and our own for <c>sqp</c>.</summary>
internal sealed class CentralController(INonlinearSolver solver) : IController
{
    /// <summary>The continuous dynamics are discretised at the guess's flows, which without a warm start are far off.</summary>
    private const int ColdPasses = 3;

    public Proposal Propose(Problem problem, WarmStart? warmStart, ZoneThreads threads, CancellationToken deadline)
    {
        var plan = new CheckedPlan(problem, warmStart is null ? RulesController.Plan(problem) : Recall(problem, warmStart));
        var passes = warmStart is null && problem.Building.Dynamics == Dynamics.Continuous ? ColdPasses : 1;
        var converged = false;
        for (var pass = 0; pass < passes && !deadline.IsCancellationRequested; pass++)
        {
            var whole = new WholeProblem(plan);
            (var x, converged) = solver.Solve(whole.Program, deadline);
            var found = new CheckedPlan(problem, whole.ControlsAt(x));
            if (converged || found.Objective() < plan.Objective())
                plan = found;
        }

        StepControls[] steps = [.. plan.Controls];
        FirstStepCorrection.Apply(problem, steps);
        return new Proposal(steps, Rounds: 0, converged, [.. steps.SelectMany(Flatten)]);
    }

    private static double[] Flatten(StepControls step) => [.. step.FlowKgS, .. step.ReheatKw, .. step.OutdoorAirFraction];

    /// <summary>The earlier plan's controls, shifted; its last step stands for those that it did not reach.</summary>
    private static StepControls[] Recall(Problem problem, WarmStart warmStart)
    {
        var zones = problem.ZoneCount;
        var earlier = warmStart.Memory.Chunk(2 * zones + problem.Building.Ahus.Count).ToArray();
        return
        [
            .. Enumerable.Range(warmStart.StepsAgo, problem.Horizon)
                .Select(step => earlier[Math.Min(step, earlier.Length - 1)])
                .Select(flat => new StepControls(flat[..zones], flat[zones..(2 * zones)], flat[(2 * zones)..])),
        ];
    }
}
