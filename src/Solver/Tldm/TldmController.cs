using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Tldm;

/// <summary>The two-level distributed method of Yang, Srinivasan, Hu and Spanos.</summary>
internal sealed class TldmController(AdalStep adalStep) : DistributedController
{
    /// <summary>The ULC: the cheapest flows that hold temperature.</summary>
    public static Stage UpperLevel { get; } = new("upper-level");

    /// <summary>The LLC's first phase, Algorithm 1: the least extra flow that holds CO2.</summary>
    public static Stage LowerLevel { get; } = new("lower-level");

    /// <summary>Algorithm 2, and the LLC's second phase: more outdoor air where flow alone cannot hold both.</summary>
    public static Stage Damper { get; } = new("damper");

    /// <summary>Algorithm 3: add outdoor air until the zones hold both temperature and CO2.</summary>
    public override async Task RunAsync(IExecutor executor)
    {
        bool damperSettled;
        do
        {
            await executor.RunAsync(UpperLevel);
            await executor.RunAsync(LowerLevel);
            damperSettled = await executor.RunAsync(Damper);
        }
        while (!damperSettled);
    }

    public override Workspace CreateWorkspace(Problem problem) => new TldmWorkspace(PaperProblem.Of(problem), adalStep);
}

/// <summary>The state of one solve of <see cref="TldmController"/>, and what each of its stages does.</summary>
internal sealed class TldmWorkspace : Workspace
{
    /// <summary>A pass costs as many rounds as the one before. After a long one, the next slot does its work instead.</summary>
    private const int RoundsForAnotherPass = 20;

    /// <summary>When fresh air takes this much more reheat than the ULC planned, the ULC is asked when to buy it.</summary>
    private const double MoreReheat = 1.1, NegligibleKw = 0.01;

    private readonly UpperLevel upper;
    private readonly LowerLevel lower;
    private readonly Dampers dampers;
    private readonly Incumbent best;
    private readonly WarmStartGrids memory;
    private readonly IterationLimits limits = new();
    private bool inLowerLevel;

    public TldmWorkspace(Problem problem, AdalStep adalStep)
        : base(problem)
    {
        upper = new UpperLevel(problem);
        dampers = new Dampers(problem);
        lower = new LowerLevel(problem, adalStep, dampers);
        best = new Incumbent(problem);
        memory = new WarmStartGrids(
            upper.Zones.FlowKgS, upper.Zones.ReheatKw, upper.Zones.WallPrice, upper.CapacityPrice, dampers.Raise);
    }

    public override void Start(WarmStart? warmStart)
    {
        if (!memory.TryRecall(warmStart))
            upper.Zones.StartCold();

        // No damper can hold a zone's ventilation floor on less flow than the floor itself.
        upper.RequireFreshAir((step, zone) => Problem.At(step, zone).OutdoorAirNeededKgS);
        CheckCooling();
        dampers.Start(upper.Zones);
        if (Problem.Building.Zones.Any(zone => zone.OutdoorAirLsPerPerson > 0 || zone.OutdoorAirLsPerM2 > 0))
            ReserveVentilation();
    }

    public override StageStatus Begin(Stage stage)
    {
        inLowerLevel = stage == TldmController.LowerLevel;
        return stage == TldmController.UpperLevel ? BeginUpperLevel() : inLowerLevel ? BeginLowerLevel() : RaiseDampers();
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
        // The stages that need no rounds turn any iterate into a whole plan.
        if (!finished)
        {
            if (!inLowerLevel)
                BeginLowerLevel();
            RaiseDampers();
        }

        StepControls[] steps = [.. best.Steps];
        dampers.MoveTo(steps);
        upper.Zones.RevalueWalls();
        StepCorrection.ApplyToAll(Problem, steps);
        return new Proposal(steps, Rounds, Proposal.OutcomeOf(finished, !limits.Reached), memory.Save());
    }

    public override void PassBroadcast(Wire wire)
    {
        wire.Pass(ref inLowerLevel);
        upper.PassBroadcast(wire);
        lower.PassBroadcast(wire);
    }

    public override void PassZone(int position, Wire wire)
    {
        upper.PassZone(position, wire);
        lower.PassZone(position, wire);
    }

    protected override void PassCoordinator(Wire wire)
    {
        limits.Pass(wire);
        upper.PassCoordinator(wire);
        lower.PassCoordinator(wire);
        dampers.Pass(wire);
        best.Pass(wire);
    }

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals) =>
        limits.AfterRound(converged: inLowerLevel ? lower.Coordinate() : upper.Coordinate());

    /// <summary>
    /// Tells the ULC what flows the ventilation floor is likely to ask for, so that it heats ahead of them, and leaves them room
    /// in a full AHU.
    /// </summary>
    private void ReserveVentilation()
    {
        var guess = CheckCooling();
        dampers.FitTo(guess, upper.Zones);
        var floorKgS = VentilationFloor.LeastFlows(guess, (ahu, step) => dampers.ForReserve(guess, ahu, step));
        upper.RequireFreshAir((step, zone) => floorKgS[zone, step]);
    }

    private StageStatus BeginUpperLevel()
    {
        upper.Begin(dampers.ForCooling);
        return limits.BeginRounds();
    }

    private StageStatus BeginLowerLevel()
    {
        var cooling = CheckCooling();
        if (limits.Passes == 0)
            dampers.FitTo(cooling, upper.Zones);
        return lower.Begin(cooling.Controls) ? StageStatus.Settled : limits.BeginRounds(lower.MostRounds);
    }

    /// <summary>Steps 4 and 5 of Algorithm 3.</summary>
    private StageStatus RaiseDampers()
    {
        var cooling = CheckCooling();
        var (plan, objective) = new SecondPhase(cooling, lower, dampers).Run();
        var improved = best.Offer(plan, objective);
        var opened = dampers.MoveTo(plan.Controls);

        // The next ULC plans around the flows that fresh air needs, and so stops cooling zones that those will cool.
        upper.RequireFreshAir((step, zone) =>
        {
            var flowKgS = plan.Controls[step].FlowKgS[zone];
            var isExtra = flowKgS > upper.Zones.FlowKgS[zone, step] + Scales.NegligibleShare * Scales.SizeKgS(Problem, zone);
            return isExtra ? flowKgS : Math.Min(flowKgS, upper.FreshAirKgS[zone, step]);
        });
        var changed = opened >= Scales.DamperStep / 2 || limits.Passes == 0 && ReheatKw(plan) > MoreReheat * ReheatKw(cooling);
        var another = changed && improved && Rounds <= RoundsForAnotherPass;
        return limits.AfterPass(converged: !another);
    }

    private static double ReheatKw(CheckedPlan plan) => NegligibleKw + plan.Controls.Sum(controls => controls.ReheatKw.Sum());

    private CheckedPlan CheckCooling() => upper.Zones.Check(dampers.ForCooling);
}
