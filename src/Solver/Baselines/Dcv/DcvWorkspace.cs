using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Tldm;
using HvacCloud.Solver.Tldm.Damper;
using HvacCloud.Solver.Tldm.Upper;
using HvacCloud.Solver.Tldm.Zones;

namespace HvacCloud.Solver.Baselines.Dcv;

/// <summary>The state of one solve of <see cref="DcvController"/>.</summary>
internal sealed class DcvWorkspace : Workspace
{
    private readonly DcvRule rule;
    private readonly UpperLevel upper;
    private readonly Grid damper;
    private readonly BestPlan best;
    private readonly Memory memory;
    private readonly Budget budget = new();

    public DcvWorkspace(Problem problem, DcvRule rule)
        : base(problem)
    {
        this.rule = rule;
        upper = new UpperLevel(problem);
        damper = Grid.LeastDampers(problem);
        best = new BestPlan(problem);
        memory = new Memory(upper.Zones.FlowKgS, upper.Zones.ReheatKw, upper.Zones.WallPrice, upper.Scarcity);
    }

    public override void Start(WarmStart? warmStart)
    {
        if (!memory.TryRecall(warmStart))
            FirstGuess.Write(Problem, upper.Zones.FlowKgS);
        upper.RequireFreshAir((step, zone) => rule.LeastFlowKgS(Problem, step, zone));
        upper.Zones.Check(damper);
    }

    public override StageStatus Begin(Stage stage)
    {
        if (stage == TldmController.Damper)
            return budget.AfterPass(converged: SetDampers());

        upper.Begin(damper);
        return budget.BeginRounds();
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
        return new Proposal(steps, Rounds, Proposal.OutcomeOf(finished, !budget.RanOut), memory.Save());
    }

    public override void PassBroadcast(Wire wire) => upper.PassBroadcast(wire);

    public override void PassZone(int position, Wire wire) => upper.PassZone(position, wire);

    protected override void PassCoordinator(Wire wire)
    {
        budget.Pass(wire);
        upper.PassCoordinator(wire);
        best.Pass(wire);
        wire.Pass(damper.All);
    }

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals) => budget.AfterRound(upper.Coordinate());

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
        return !best.Offer(plan, plan.Objective()) || largestMove < Dampers.Notch / 2;
    }

    /// <summary>The formula sets a least damper. As in any building that has DCV, an economizer may open it further.</summary>
    private double DamperFor(int step, int ahu, double[] flowKgS) => Math.Max(
        rule.OutdoorAirFraction(Problem, step, ahu, flowKgS),
        CheapestDamper.ForCooling(Problem.Building.Ahus[ahu], Problem.Steps[step].Site, upper.Zones.ReturnLiftK(ahu, step)));
}
