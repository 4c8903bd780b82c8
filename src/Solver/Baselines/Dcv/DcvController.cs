using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Decomposition;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Baselines.Dcv;

/// <summary>
/// Demand-controlled ventilation: the ULC's flows, with outdoor air from head counts and floor area, not from CO2.
/// </summary>
internal sealed class DcvController(DcvRule rule) : DistributedController
{
    public static Stage UpperLevel { get; } = new("upper-level");

    public static Stage Damper { get; } = new("damper");

    public override async Task RunAsync(IExecutor executor)
    {
        bool damperSettled;
        do
        {
            await executor.RunAsync(UpperLevel);
            damperSettled = await executor.RunAsync(Damper);
        }
        while (!damperSettled);
    }

    public override Workspace CreateWorkspace(Problem problem) => new DcvWorkspace(PaperProblem.Of(problem), rule);
}

/// <summary>The state of one solve of <see cref="DcvController"/>.</summary>
internal sealed class DcvWorkspace : Workspace
{
    private readonly DcvRule rule;
    private readonly UpperLevel upper;
    private readonly Grid damper;
    private readonly Incumbent best;
    private readonly WarmStartGrids memory;
    private readonly IterationLimits limits = new();

    public DcvWorkspace(Problem problem, DcvRule rule)
        : base(problem)
    {
        this.rule = rule;
        upper = new UpperLevel(problem);
        damper = Grid.LeastDampers(problem);
        best = new Incumbent(problem);
        memory = new WarmStartGrids(upper.Zones.FlowKgS, upper.Zones.ReheatKw, upper.Zones.WallPrice, upper.CapacityPrice);
    }

    public override void Start(WarmStart? warmStart)
    {
        if (!memory.TryRecall(warmStart))
            upper.Zones.StartCold();
        upper.RequireFreshAir((step, zone) => rule.LeastFlowKgS(Problem, step, zone));
        upper.Zones.Check(damper);
    }

    public override StageStatus Begin(Stage stage)
    {
        if (stage == DcvController.Damper)
            return limits.AfterPass(converged: SetDampers());

        upper.Begin(damper);
        return limits.BeginRounds();
    }

    public override IZoneWorker CreateWorker() =>
        new ZoneLoop(new ThermalZone(Problem, upper.Zones, upper, new ZoneQp(Problem.Horizon)).Solve);

    public override Proposal Conclude(bool finished)
    {
        if (!finished)
            SetDampers();

        StepControls[] steps = [.. best.Steps];
        StepCorrection.ApplyToFirst(ThermalOnly.Of(Problem), steps);
        for (var ahu = 0; ahu < Problem.Building.Ahus.Count; ahu++)
            steps[0].OutdoorAirFraction[ahu] = DamperFor(0, ahu, steps[0].FlowKgS);
        upper.Zones.RevalueWalls();
        return new Proposal(steps, Rounds, Proposal.OutcomeOf(finished, !limits.Reached), memory.Save());
    }

    public override void PassBroadcast(Wire wire) => upper.PassBroadcast(wire);

    public override void PassZone(int position, Wire wire) => upper.PassZone(position, wire);

    protected override void PassCoordinator(Wire wire)
    {
        limits.Pass(wire);
        upper.PassCoordinator(wire);
        best.Pass(wire);
        wire.Pass(damper.All);
    }

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals) => limits.AfterRound(upper.Coordinate());

    /// <summary>
    /// The ULC moves flow away from a step whose damper is open, and the formula then opens it further. So the alternation also
    /// ends when it stops paying, and the cheapest pass is the one kept.
    /// </summary>
    /// <returns>Whether the dampers have settled.</returns>
    private bool SetDampers()
    {
        var cooling = upper.Zones.Check(damper);
        var largestMove = 0.0;
        for (var ahu = 0; ahu < Problem.Building.Ahus.Count; ahu++)
        {
            for (var step = 0; step < Problem.Horizon; step++)
            {
                var share = DamperFor(step, ahu, cooling.Controls[step].FlowKgS);
                largestMove = Math.Max(largestMove, Math.Abs(share - damper[ahu, step]));
                damper[ahu, step] = share;
            }
        }

        var plan = new CheckedPlan(ThermalOnly.Of(Problem), upper.Zones.Check(damper).Controls);
        return !best.Offer(plan, plan.Objective()) || largestMove < Scales.DamperStep / 2;
    }

    /// <summary>The formula sets a least damper. As in any building that has DCV, an economizer may open it further.</summary>
    private double DamperFor(int step, int ahu, double[] flowKgS) => Math.Max(
        rule.OutdoorAirFraction(Problem, step, ahu, flowKgS),
        Economizer.Fraction(Problem.Building.Ahus[ahu], Problem.Steps[step].Site, upper.Zones.ReturnLiftK(ahu, step)));
}
