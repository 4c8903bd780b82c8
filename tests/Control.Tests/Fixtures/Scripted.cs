using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;

namespace HvacCloud.Control.Tests.Fixtures;

/// <summary>A controller that answers as a test tells it to.</summary>
internal sealed class Scripted(Func<Problem, CancellationToken, Proposal> answer) : IController
{
    /// <summary>The same flow in every box and step.</summary>
    public static Scripted Holding(double flowKgS, double outdoorAirFraction = 0.5, double reheatKw = 0) =>
        new((problem, _) => Constant(problem, flowKgS, outdoorAirFraction, reheatKw));

    public static Proposal Constant(Problem problem, double flowKgS, double outdoorAirFraction = 0.5, double reheatKw = 0)
    {
        var controls = StepControls.Empty(problem.Building);
        Array.Fill(controls.FlowKgS, flowKgS);
        Array.Fill(controls.ReheatKw, reheatKw);
        Array.Fill(controls.OutdoorAirFraction, outdoorAirFraction);
        return new Proposal([.. problem.Steps.Select(_ => controls.Copy())], Rounds: 7, SolverOutcome.Solved, Memory: [1, 2, 3]);
    }

    public Proposal Propose(Problem problem, WarmStart warmStart, ZoneThreads threads, CancellationToken deadline) =>
        answer(problem, deadline);
}
