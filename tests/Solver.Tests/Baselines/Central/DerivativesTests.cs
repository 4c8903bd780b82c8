using HvacCloud.Solver.Baselines.Central;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Tests.Baselines.Central;

/// <summary>The derivatives are those that <c>joint</c> compiles too. Even seeds have every part of the model.</summary>
public class DerivativesTests
{
    private const double Nudge = 1e-5;

    public static TheoryData<int> Seeds => [1, 2, 3, 4, 5, 6];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void GradientAndJacobian_WholeProblem_MatchFiniteDifferences(int seed)
    {
        var (program, derivatives, x) = Pose(seed);
        double[] gradient = new double[x.Length], jacobian = new double[derivatives.JacobianEntries.Count];

        derivatives.Gradient(x, gradient);
        derivatives.Jacobian(x, jacobian);

        var entries = derivatives.JacobianEntries.Zip(jacobian).ToDictionary();
        for (var variable = 0; variable < x.Length; variable++)
        {
            Assert.Equal(Difference(x, variable, at => [derivatives.Evaluate(at, constraints: [])])[0], gradient[variable], 1e-4);
            var slopes = Difference(x, variable, Constraints);
            Assert.All(slopes, (slope, row) => Assert.Equal(slope, entries.GetValueOrDefault((row, variable)), 1e-4));
        }

        double[] Constraints(double[] at)
        {
            var values = new double[program.IsEquation.Count];
            derivatives.Evaluate(at, values);
            return values;
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Hessian_WholeProblem_MatchesFiniteDifferencesOfTheLagrangiansGradient(int seed)
    {
        var (program, derivatives, x) = Pose(seed);
        var random = new Random(seed);
        double[] multipliers = [.. program.IsEquation.Select(_ => random.NextDouble() - 0.5)];
        var hessian = new double[derivatives.HessianEntries.Count];

        derivatives.Hessian(x, objectiveWeight: 0.7, multipliers, hessian);

        var lower = derivatives.HessianEntries.Zip(hessian).ToDictionary();
        for (var column = 0; column < x.Length; column++)
        {
            Assert.All(Difference(x, column, LagrangianGradient), (curvature, row) =>
                Assert.Equal(curvature, lower.GetValueOrDefault((Math.Max(row, column), Math.Min(row, column))), 1e-4));
        }

        double[] LagrangianGradient(double[] at)
        {
            double[] gradient = new double[at.Length], jacobian = new double[derivatives.JacobianEntries.Count];
            derivatives.Gradient(at, gradient);
            derivatives.Jacobian(at, jacobian);
            gradient = Array.ConvertAll(gradient, slope => 0.7 * slope);
            foreach (var ((row, variable), slope) in derivatives.JacobianEntries.Zip(jacobian))
                gradient[variable] += multipliers[row] * slope;
            return gradient;
        }
    }

    private static (NonlinearProgram Program, Derivatives Derivatives, double[] X) Pose(int seed)
    {
        var day = seed % 2 == 0
            ? RandomBuildings.MakeDetailed(seed, zones: 3, ahus: 2, horizon: 3)
            : RandomBuildings.Make(seed, zones: 3, horizon: 3);
        var problem = day.ProblemAt(seed == 2 ? 2 : 21);
        var program = new WholeProblem(new CheckedPlan(problem, RulesController.Plan(problem)), new FanSchedule(problem)).Program;
        var random = new Random(seed);
        return (program, new Derivatives(program), [.. program.Guess().Select(value => value + random.NextDouble())]);
    }

    private static double[] Difference(double[] x, int variable, Func<double[], double[]> function)
    {
        double[] At(double change) => function([.. x.Select((value, i) => i == variable ? value + change : value)]);
        return [.. At(Nudge).Zip(At(-Nudge), (up, down) => (up - down) / (2 * Nudge))];
    }
}
