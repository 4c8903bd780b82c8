namespace HvacCloud.Solver.Baselines.Central;

/// <summary>
/// Sequential quadratic programming with a line search on the ℓ1 merit function: Algorithm 18.3 of Nocedal and Wright's
/// Numerical Optimization, with Powell's weight for each constraint.
/// </summary>
internal sealed class SqpSolver : INonlinearSolver
{
    private const int MostIterations = 150;

    /// <summary>The search ends when a whole step promises less than this share of the objective.</summary>
    private const double Tolerance = 1e-5;

    private const double SufficientDecrease = 0.1;
    private const double ShortestStep = 1e-4;

    public (double[] X, bool Converged) Solve(NonlinearProgram program, CancellationToken deadline)
    {
        var derivatives = new Derivatives(program);
        var model = new QuadraticModel(program, derivatives);
        var merit = new Merit(program, derivatives);
        var x = program.Guess();
        for (var iteration = 0; iteration < MostIterations && model.TrySolveAt(x, deadline); iteration++)
        {
            merit.Reweigh(model.Multipliers);
            var promised = merit.Infeasibility(x) - model.ObjectiveSlope;
            if (promised <= Tolerance * (1 + Math.Abs(derivatives.Evaluate(x, constraints: []))))
                return (Along(x, model.Step, 1), true);
            if (Backtrack(merit, x, model.Step, promised) is not { } next)
                break;
            x = next;
        }

        return (x, false);
    }

    private static double[]? Backtrack(Merit merit, double[] x, double[] step, double promised)
    {
        var before = merit.At(x);
        for (var length = 1.0; length >= ShortestStep; length /= 2)
        {
            var trial = Along(x, step, length);
            if (merit.At(trial) <= before - SufficientDecrease * length * promised)
                return trial;
        }

        return null;
    }

    private static double[] Along(double[] x, double[] step, double length) =>
        [.. x.Select((value, i) => value + length * step[i])];

    /// <summary>The objective, and each constraint's violation at a weight that is no less than its multiplier.</summary>
    private sealed class Merit(NonlinearProgram program, Derivatives derivatives)
    {
        private readonly double[] weights = new double[program.IsEquation.Count];

        public void Reweigh(double[] multipliers)
        {
            for (var row = 0; row < weights.Length; row++)
                weights[row] = Math.Max(Math.Abs(multipliers[row]), (weights[row] + Math.Abs(multipliers[row])) / 2);
        }

        public double At(double[] x) => derivatives.Evaluate(x, constraints: []) + Infeasibility(x);

        public double Infeasibility(double[] x)
        {
            var values = new double[weights.Length];
            derivatives.Evaluate(x, values);
            return values.Select((value, row) =>
                weights[row] * (program.IsEquation[row] ? Math.Abs(value) : Math.Max(0, -value))).Sum();
        }
    }
}
