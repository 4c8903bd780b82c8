using System.Diagnostics;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Testing;

/// <param name="Score">Its cost includes what the HVAC adds to the demand charges.</param>
internal sealed record DayResult(Score Score, double MeanRounds)
{
    public IReadOnlyList<SolverOutcome> Outcomes { get; init; }

    public TimeSpan SolveTime { get; init; }
}

/// <summary>A closed loop on the solver alone, with perfect forecasts.</summary>
internal static class RandomDayRun
{
    public static DayResult Run(this RandomDay day, IController controller, int epochs = 48)
    {
        var (state, score, rounds, past) = (day.Start, Score.Zero, 0.0, new ProblemContext());
        var (outcomes, watch, otherKw) = (new List<SolverOutcome>(), new Stopwatch(), day.Steps.Max(step => step.Site.OtherKw));
        var (peakKw, warmStart) = ((Flat: otherKw, Afternoon: otherKw), default(WarmStart));
        for (var epoch = 0; epoch < epochs; epoch++)
        {
            var problem = day.ProblemAt(epoch, state, past, peakKw);
            watch.Start();
            var proposal = controller.Propose(problem, warmStart, ZoneThreads.One, CancellationToken.None);
            watch.Stop();

            var plan = new CheckedPlan(problem, proposal.Steps[..1]);
            var (controls, outcome, meterKw) =
                (plan.Controls[0], plan.Outcomes[0], plan.Outcomes[0].ElectricKw + day.Steps[epoch].Site.OtherKw);
            (score, state, warmStart) =
                (score.Add(day.Building, day.Steps[epoch], controls, outcome), outcome.End, new(proposal.Memory, 1));
            peakKw = (Math.Max(peakKw.Flat, meterKw), Math.Max(peakKw.Afternoon, RandomDay.IsAfternoon(epoch) ? meterKw : 0));
            past = new()
            {
                LastControls = controls,
                FanRunMinutes = [.. outcome.Ahus.Select((_, ahu) =>
                    controls.Runs(ahu) ? (past.FanRunMinutes?[ahu] ?? 0) + day.Building.StepMinutes : 0)],
            };
            rounds += proposal.Rounds;
            outcomes.Add(proposal.Outcome);
        }

        var (flat, afternoon) = day.PricePerKw ?? default;
        var demand = flat * (peakKw.Flat - otherKw) + afternoon * (peakKw.Afternoon - otherKw);
        return new(score with { Cost = score.Cost + demand }, rounds / epochs) { Outcomes = outcomes, SolveTime = watch.Elapsed };
    }
}
