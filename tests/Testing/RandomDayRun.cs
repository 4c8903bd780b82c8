using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Testing;

/// <summary>A closed loop on the solver alone, with perfect forecasts.</summary>
internal static class RandomDayRun
{
    private const int Epochs = 48;

    public static (Score Score, double MeanRounds) Run(this RandomDay day, IController controller)
    {
        var (state, score, rounds) = (day.Start, Score.Zero, 0.0);
        WarmStart? warmStart = null;
        for (var epoch = 0; epoch < Epochs; epoch++)
        {
            var problem = day.ProblemAt(epoch, state);
            var proposal = controller.Propose(problem, warmStart, ZoneThreads.One, CancellationToken.None);
            var plan = new CheckedPlan(problem, proposal.Steps[..1]);
            score = score.Add(day.Building, day.Steps[epoch], plan.Controls[0], plan.Outcomes[0]);
            (state, warmStart) = (plan.Outcomes[0].End, new WarmStart(proposal.Memory, StepsAgo: 1));
            rounds += proposal.Rounds;
        }

        return (score, rounds / Epochs);
    }
}
