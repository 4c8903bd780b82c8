using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Ahus;
using HvacCloud.Solver.Joint.Zones;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Joint;

internal sealed class JointWorkspace(Problem problem) : Workspace(problem)
{
    private readonly ZoneLayout layout = new(problem);
    private readonly Broadcast broadcast = new(problem.Building.Ahus.Count, problem.Horizon);
    private bool converged;

    public override int TotalsLength => layout.Shapes[^1].EndTotal;

    public override int LeastZonesPerThread => 32;

    private AhuCoordinator[] Ahus => field ??= [.. layout.Shapes.Select(shape => new AhuCoordinator(Problem, shape, broadcast))];

    public override void Start(WarmStart? warmStart) => StartingPoint.Set(Problem, layout, Ahus, broadcast, warmStart);

    public override StageStatus Begin(Stage stage) => StageStatus.NeedsRound;

    public override IZoneWorker CreateWorker() => new ZoneWorker(layout, broadcast, Problem.Horizon);

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals)
    {
        var goOn = broadcast.Moving ? Follow(totals) : Direct(totals);
        broadcast.Moving = !broadcast.Moving;
        return goOn ? StageStatus.NeedsRound : StageStatus.Settled;
    }

    private bool Direct(ReadOnlySpan<double> totals)
    {
        foreach (var ahu in Ahus)
        {
            if (!ahu.TryDirect(totals))
                return false;
        }

        return true;
    }

    private bool Follow(ReadOnlySpan<double> totals)
    {
        double meanStep = 0, asked = 0, worst = 0;
        foreach (var ahu in Ahus)
        {
            double primal = 0, dual = 0;
            foreach (var zone in Problem.Topology.ZonesOf(ahu.Shape.Index))
            {
                var (block, lane) = layout.SeatOf(zone);
                ref readonly var progress = ref layout.Block(block).Progress;
                var share = layout.Block(block).Constants.SizeKgS[lane] / ahu.Shape.SizeKgS;
                primal += share * progress.Taken.Primal[lane];
                dual += share * progress.Taken.Dual[lane];
                meanStep += Math.Min(progress.Taken.Primal[lane], progress.Taken.Dual[lane]) / Problem.ZoneCount;
                asked += progress.Asked[lane] / Problem.ZoneCount;
                worst = Math.Max(worst, progress.Asked[lane]);
            }

            ahu.Follow(totals, primal, dual);
        }

        WallExchange.Run(Problem, layout, Tuning.Relax);
        double cost = 0, scale = 0, askedDamper = 0;
        foreach (var ahu in Ahus) foreach (var step in ahu.Steps) { cost += step.Cost; scale += ahu.Shape.SizeKgS * ahu.Shape.CostPerKgS; askedDamper = Math.Max(askedDamper, step.Asked); }
        asked = Math.Max(asked, askedDamper);
        var final = Math.Clamp(Tuning.RelGap * cost / scale, Tuning.Least, Tuning.FinalBarrier);
        converged = broadcast.Barrier <= 1.5 * final && asked < Tuning.Tolerance && meanStep > 0.5;
        if (broadcast.Barrier <= 1.5 * final && meanStep > Tuning.Jam) broadcast.Damping *= Tuning.Anneal;
        if (meanStep < Tuning.Jam && Rounds > 12) broadcast.Damping *= Tuning.JD;
        broadcast.Barrier = meanStep < Tuning.Jam ? Math.Min(Tuning.MostBarrier, broadcast.Barrier * Tuning.Grow) : Math.Max(final, broadcast.Barrier * (1 - (1 - Tuning.Shrink) * Math.Pow(meanStep, Tuning.Pw)));
        return !converged && Rounds < Tuning.MostRounds;
    }

    public override Proposal Conclude(bool finished)
    {
        var steps = new StepControls[Problem.Horizon];
        for (var step = 0; step < steps.Length; step++)
        {
            steps[step] = StepControls.Empty(Problem.Building);
            for (var zone = 0; zone < Problem.ZoneCount; zone++)
            {
                var (block, lane) = layout.SeatOf(zone);
                steps[step].FlowKgS[zone] = layout.Block(block).Iterates[step].FlowKgS[lane];
                steps[step].ReheatKw[zone] = layout.Block(block).Iterates[step].ReheatKw[lane];
            }

            foreach (var ahu in Ahus)
                steps[step].OutdoorAirFraction[ahu.Shape.Index] = ahu.Steps[step].Damper;
        }

        FirstStepCorrection.Apply(Problem, steps);
        return new Proposal(steps, Rounds, converged, StartingPoint.Remember(Problem, layout, Ahus));
    }

    public override int CutAt(int position) => layout.FirstPositionOf(layout.SeatAt(position).Block);

    public override void PassBroadcast(Wire wire) => broadcast.Pass(wire);

    public override void PassZone(int position, Wire wire)
    {
        var (block, lane) = layout.SeatAt(position);
        layout.Block(block).Pass(lane, wire);
    }

    protected override void PassCoordinator(Wire wire)
    {
        wire.Pass(ref converged);
        foreach (var ahu in Ahus)
            ahu.Pass(wire);
    }
}
