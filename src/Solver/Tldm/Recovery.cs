using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>
/// The last of Algorithm 2: closes the gap between the zones' models and the exact one, from the first step on.
/// </summary>
internal static class Recovery
{
    /// <summary>
    /// Only the first step is applied, but an operator reads them all, and a miss that is not real would mislead.
    /// </summary>
    public static void Correct(Problem problem, StepControls[] steps)
    {
        FirstStepCorrection.Apply(problem, steps);
        var (plant, state) = (new Plant(problem), problem.Start);
        for (var step = 1; step < steps.Length; step++)
        {
            state = plant.Step(state, problem.Steps[step - 1], steps[step - 1]).End;
            StepControls[] next = [steps[step]];
            FirstStepCorrection.Apply(new Problem(problem.Building, state, [problem.Steps[step]]), next);
            steps[step] = next[0];
        }
    }
}
