using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Central;

/// <summary>
/// The paper's problem (P) for the whole model, as one nonlinear program with its variables in the order of time.
/// </summary>
internal sealed class WholeProblem
{
    private readonly WholeStep[] steps;

    /// <param name="guess">Gives the first iterate, and the flows at which the continuous dynamics are discretised.</param>
    public WholeProblem(CheckedPlan guess)
    {
        steps = new WholeStep[guess.Problem.Horizon];
        for (var step = 0; step < steps.Length; step++)
            steps[step] = new WholeStep(Program, guess, step, before: step > 0 ? steps[step - 1] : null);
    }

    public NonlinearProgram Program { get; } = new();

    public StepControls[] ControlsAt(double[] x) => Array.ConvertAll(steps, step => step.ControlsAt(x));
}
