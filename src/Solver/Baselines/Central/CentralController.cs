using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>
/// Gives the whole problem to a general solver: IPOPT for <c>centralized</c>, and our own for <c>sqp</c>. The program, its stages
/// and the rounding of the fans are those of <c>joint</c>.
/// </summary>
/// <param name="keepsToPaper">Whether it takes only the paper's decisions.</param>
internal sealed class CentralController(INonlinearSolver solver, bool keepsToPaper = false) : IController
{
    public Proposal Propose(Problem problem, WarmStart? warmStart, ZoneThreads threads, CancellationToken deadline)
    {
        var grid = new TimeGrid(keepsToPaper ? PaperProblem.Of(problem) : problem);
        var (fans, stages) = (new FanSchedule(grid.Stages), Recall(grid, warmStart) ?? RulesController.Plan(grid.Stages));
        var converged = Solve(grid.Stages, fans, ref stages, deadline);
        if (fans.IsRelaxed && !deadline.IsCancellationRequested)
        {
            fans.Round(stages);
            converged = Solve(grid.Stages, fans, ref stages, deadline);
        }

        if (keepsToPaper)
            stages = Array.ConvertAll(stages, controls => controls with { FanOn = null });
        else
            fans.ApplyTo(stages);
        var memory = grid.Remember([.. stages.SelectMany(controls => Flatten(problem.Building, controls))]);
        var outcome = Proposal.OutcomeOf(converged || !deadline.IsCancellationRequested, converged);
        return new Proposal(grid.Expand(stages, isFirst: warmStart is null), Rounds: 0, outcome, memory);
    }

    private static double[] Flatten(Building building, StepControls step) =>
        [.. step.FlowKgS, .. step.ReheatKw, .. step.OutdoorAirFraction,
            .. building.Ahus.Select((_, ahu) => step.SupplyC(building, ahu))];

    private static StepControls[]? Recall(TimeGrid grid, WarmStart? warmStart)
    {
        int zones = grid.Stages.ZoneCount, ahus = grid.Stages.Building.Ahus.Count;
        return grid.Recall(warmStart, 2 * (zones + ahus))?.Chunk(2 * (zones + ahus))
            .Select(flat => new StepControls(flat[..zones], flat[zones..(2 * zones)], flat[(2 * zones)..^ahus])
            {
                SupplyTempC = flat[^ahus..],
            })
            .ToArray();
    }

    /// <summary>Improves on some controls. An iterate that is no optimum is taken only if it is better than they are.</summary>
    private bool Solve(Problem problem, FanSchedule fans, ref StepControls[] stages, CancellationToken deadline)
    {
        var guess = new CheckedPlan(problem, stages);
        var whole = new WholeProblem(guess, fans);
        var (x, converged) = solver.Solve(whole.Program, deadline);
        var found = whole.ControlsAt(x);
        stages = converged || new CheckedPlan(problem, found).Objective() < guess.Objective()
            ? found
            : [.. guess.Controls.Select(controls => controls with { FanOn = [.. problem.Building.Ahus.Select(_ => true)] })];
        return converged;
    }
}
