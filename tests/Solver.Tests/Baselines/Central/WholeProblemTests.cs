using HvacCloud.Solver.Baselines.Central;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Tests.Baselines.Central;

public class WholeProblemTests
{
    /// <summary>
    /// Forward Euler leaves only the return air's leak between the two; the continuous form is an approximation, to a few ppm.
    /// </summary>
    [Fact]
    public void Program_AtAPlanOfTheExactModel_IsFeasibleAndCostsTheSame()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var problem = RandomBuildings.Make(seed, zones: 6, ahus: 1 + seed % 2).ProblemAt(10 + seed % 24);
            var plan = new CheckedPlan(problem, RulesController.Plan(problem));

            var whole = new WholeProblem(plan, new FanSchedule(problem));

            var (x, rows) = (whole.Program.Guess(), new double[whole.Program.IsEquation.Count]);
            var objective = new Derivatives(whole.Program).Evaluate(x, rows);
            var (mostViolation, mostCostShare) = problem.Building.Dynamics == Dynamics.ForwardEuler ? (0.05, 1e-9) : (5, 2e-3);
            Assert.InRange(rows.Where((_, row) => whole.Program.IsEquation[row]).Max(Math.Abs), 0, mostViolation);
            Assert.Equal(plan.Objective(), objective, mostCostShare * plan.Objective());
            Assert.Equal(plan.Controls[^1].FlowKgS, whole.ControlsAt(x)[^1].FlowKgS, (a, b) => Math.Abs(a - b) < 1e-12);
        }
    }
}
