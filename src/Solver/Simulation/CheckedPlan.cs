using HvacCloud.Solver.Model;

namespace HvacCloud.Solver.Simulation;

/// <summary>Controls that lie inside the equipment's limits, with what they lead to on the exact model.</summary>
internal sealed class CheckedPlan
{
    /// <summary>Checks a copy of a controller's steps.</summary>
    public CheckedPlan(Problem problem, IReadOnlyList<StepControls> proposed)
    {
        Problem = problem;
        Controls = [.. proposed.Select(controls => controls.Copy())];
        for (var step = 0; step < Controls.Count; step++)
            EquipmentLimits.Enforce(problem, step, Controls[step]);
        Outcomes = new Plant(problem).Rollout(problem.Start, problem.Steps, Controls);
    }

    public Problem Problem { get; }

    public IReadOnlyList<StepControls> Controls { get; }

    public IReadOnlyList<StepOutcome> Outcomes { get; }

    public Miss MissAt(int step, int zone) =>
        Miss.Of(Problem.Building, zone, Problem.Steps[step], Controls[step], Outcomes[step]);

    /// <summary>The energy's cost at the true prices, without penalties.</summary>
    public double Cost() =>
        Outcomes.Select((outcome, step) => outcome.PowerKw * Problem.Steps[step].Site.PricePerKwh).Sum()
        * Problem.Building.StepHours;

    /// <summary>What the optimisers minimise: energy at the scaled prices, and the penalties.</summary>
    public double Objective()
    {
        var objective = 0.0;
        for (var step = 0; step < Outcomes.Count; step++)
        {
            objective += Problem.CostPerKw(step) * Outcomes[step].PowerKw;
            for (var zone = 0; zone < Problem.ZoneCount; zone++)
                objective += Problem.Building.StepHours * MissAt(step, zone).PenaltyPerHour;
        }

        return objective;
    }
}
