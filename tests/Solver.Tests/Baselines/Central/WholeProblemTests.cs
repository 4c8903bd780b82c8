using HvacCloud.Solver.Baselines.Central;
using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tests.Baselines.Central;

public class WholeProblemTests
{
    /// <summary>
    /// Forward Euler leaves only the return air's leak between the two; the continuous form is an approximation.
    /// </summary>
    [Fact]
    public void Program_AtAPlanOfTheExactModel_IsFeasibleAndCostsTheSame()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var problem = RandomBuildings.Make(seed, zones: 6, ahus: 1 + seed % 2).ProblemAt(10 + seed % 24);
            var plan = new CheckedPlan(problem, RulesController.Plan(problem));

            var whole = new WholeProblem(plan);

            var x = whole.Program.Guess.ToArray();
            var (mostViolation, mostCostShare) = problem.Building.Dynamics == Dynamics.ForwardEuler ? (0.01, 1e-9) : (0.5, 2e-3);
            Assert.InRange(whole.Program.Constraints.Max(row => row.ViolationAt(x)), 0, mostViolation);
            Assert.Equal(plan.Objective(), whole.Program.Objective().At(x), mostCostShare * plan.Objective());
            Assert.Equal(plan.Controls[^1].FlowKgS, whole.ControlsAt(x)[^1].FlowKgS);
        }
    }
}
