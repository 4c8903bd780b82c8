using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm.Damper;
using HvacCloud.Solver.Tldm.Lower;
using HvacCloud.Solver.Tldm.Upper;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Tldm;

/// <summary>The state of one solve of <see cref="TldmController"/>, and what each of its stages does.</summary>
internal sealed class TldmWorkspace : Workspace
{
    /// <summary>The paper's Δd_r.</summary>
    private const double Notch = 0.05;

    /// <summary>A pass that saves less than this share of the objective is the last.</summary>
    private const double WorthAnotherPass = 2e-3;

    private const int MostPasses = 8;
    private const int MostRoundsInAStage = 60;

    private readonly UpperLevel upper;
    private readonly LowerLevel lower;
    private readonly BestPlan best;
    private bool inLowerLevel, capped;
    private int passes, roundsLeft;

    public TldmWorkspace(Problem problem, AdalStep adalStep)
        : base(problem)
    {
        upper = new UpperLevel(problem);
        lower = new LowerLevel(problem, adalStep, upper.Damper);
        best = new BestPlan(problem);
    }

    /// <summary>Each damper starts at its cheapest, or a notch below where the last plan had it, so that it can close again.</summary>
    public override void Start(WarmStart? warmStart)
    {
        upper.Start(warmStart);
        for (var ahu = 0; ahu < Problem.Building.Ahus.Count; ahu++)
        {
            for (var step = 0; step < Problem.Horizon; step++)
            {
                var cheapest = CheapestDamper.For(Problem.Building.Ahus[ahu], Problem.Steps[step].Site, upper.ReturnTempC(ahu, step));
                upper.Damper[ahu, step] = Math.Max(cheapest, upper.Damper[ahu, step] - 20 * Notch);
            }
        }
    }

    public override StageStatus Begin(Stage stage)
    {
        inLowerLevel = stage == TldmController.LowerLevel;
        roundsLeft = MostRoundsInAStage;
        if (stage == TldmController.Damper)
            return RaiseDampers();
        if (inLowerLevel)
            return lower.Begin(upper.Check().Controls) ? StageStatus.Settled : StageStatus.NeedsRound;

        upper.Begin();
        return StageStatus.NeedsRound;
    }

    public override IZoneWorker CreateWorker()
    {
        var qp = new ZoneQp(Problem.Horizon);
        var (thermal, co2) = (new ThermalZone(Problem, upper.Zones, upper, qp), new Co2Zone(Problem, lower, qp));
        return new ZoneLoop(zone =>
        {
            if (inLowerLevel)
                co2.Solve(zone);
            else
                thermal.Solve(zone);
        });
    }

    public override Proposal Conclude(bool finished)
    {
        if (!finished)
        {
            var cooling = upper.Check();
            if (!inLowerLevel)
                lower.Begin(cooling.Controls);
            var (plan, objective) = new SecondPhase(cooling, lower.FlowKgS).Run();
            best.Offer(plan, objective);
        }

        StepControls[] steps = [.. best.Steps.Select(controls => controls.Copy())];
        for (var step = 0; step < steps.Length; step++)
            upper.Damper.SetColumn(step, steps[step].OutdoorAirFraction);
        FirstStepCorrection.Apply(Problem, steps);
        return new Proposal(steps, Rounds, finished && !capped, upper.Memory());
    }

    public override void PassBroadcast(Wire wire)
    {
        wire.Pass(ref inLowerLevel);
        upper.PassBroadcast(wire);
        lower.PassBroadcast(wire);
    }

    public override void PassZone(int position, Wire wire)
    {
        upper.Zones.PassZone(position, wire);
        lower.PassZone(position, wire);
    }

    protected override void PassCoordinator(Wire wire)
    {
        wire.Pass(ref capped);
        wire.Pass(ref passes);
        wire.Pass(ref roundsLeft);
        upper.PassCoordinator(wire);
        lower.PassCoordinator(wire);
        best.Pass(wire);
    }

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals)
    {
        if (inLowerLevel ? lower.Coordinate() : upper.Coordinate())
            return StageStatus.Settled;
        if (--roundsLeft > 0)
            return StageStatus.NeedsRound;

        capped = true;
        return StageStatus.Unsettled;
    }

    /// <summary>Steps 4 and 5 of Algorithm 3.</summary>
    private StageStatus RaiseDampers()
    {
        var (plan, objective) = new SecondPhase(upper.Check(), lower.FlowKgS).Run();
        var saved = best.Offer(plan, objective);
        var largestRaise = 0.0;
        for (var step = 0; step < Problem.Horizon; step++)
        {
            var raised = plan.Controls[step].OutdoorAirFraction;
            largestRaise = Math.Max(largestRaise, raised.Zip(upper.Damper.Column(step), (after, before) => after - before).Max());
            upper.Damper.SetColumn(step, raised);
        }

        var settled = largestRaise < Notch / 2 || saved < WorthAnotherPass || ++passes >= MostPasses;
        return settled ? StageStatus.Settled : StageStatus.Unsettled;
    }
}
