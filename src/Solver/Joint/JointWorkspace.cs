using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Ahus;
using HvacCloud.Solver.Joint.Zones;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;

namespace HvacCloud.Solver.Joint;

/// <summary>
/// One interior-point iteration is two rounds. The zones respond to their AHU's signals, and the AHU solves for the signals'
/// Newton step. Then the zones move, the AHU follows, and the walls pass on what changed.
/// </summary>
internal sealed class JointWorkspace(Problem problem) : Workspace(problem)
{
    private readonly ZoneLayout layout = new(problem);
    private readonly Broadcast broadcast = new(problem.Building.Ahus.Count, problem.Horizon);
    private bool converged;

    public override int TotalsLength => layout.Shapes[^1].EndTotal;

    public override int LeastZonesPerThread => 32;

    /// <summary>Made on first use, since a zone's activity needs none.</summary>
    private AhuCoordinator[] Ahus => field ??= [.. layout.Shapes.Select(shape => new AhuCoordinator(Problem, shape, broadcast))];

    public override void Start(WarmStart? warmStart) => new StartingPoint(Problem, layout, Ahus).Set(broadcast, warmStart);

    public override StageStatus Begin(Stage stage) => StageStatus.NeedsRound;

    public override IZoneWorker CreateWorker() => new ZoneWorker(layout, broadcast, Problem.Horizon);

    public override Proposal Conclude(bool finished)
    {
        var steps = new StepControls[Problem.Horizon];
        for (var step = 0; step < steps.Length; step++)
            steps[step] = ControlsAt(step);
        FirstStepCorrection.Apply(Problem, steps);

        // A search that ran out of rounds is a poor place to start from; one that only ran out of time is not.
        var memory = converged || !finished ? new StartingPoint(Problem, layout, Ahus).Remember() : [];
        return new Proposal(steps, Rounds, converged, memory);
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

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals)
    {
        var goOn = broadcast.Moving ? Follow(totals) : Direct(totals);
        broadcast.Moving = !broadcast.Moving;
        return goOn ? StageStatus.NeedsRound : StageStatus.Settled;
    }

    private bool Direct(ReadOnlySpan<double> responses)
    {
        foreach (var ahu in Ahus)
        {
            if (!ahu.TryDirect(responses))
                return false;
        }

        return true;
    }

    private bool Follow(ReadOnlySpan<double> returns)
    {
        double step = 0, askedOfZones = 0, askedOfDampers = 0, cost = 0, costScale = 0;
        foreach (var ahu in Ahus)
        {
            var zones = MeanProgress.Of(layout, Problem.Topology.ZonesOf(ahu.Shape.Index));
            ahu.Follow(returns, zones.PrimalStep, zones.DualStep);

            var share = (double)Problem.Topology.ZonesOf(ahu.Shape.Index).Length / Problem.ZoneCount;
            step += share * zones.ShorterStep;
            askedOfZones += share * zones.Asked;
            askedOfDampers = Math.Max(askedOfDampers, ahu.Asked());
            cost += ahu.Cost();
            costScale += Problem.Horizon * ahu.Shape.CostScale;
        }

        WallExchange.Run(Problem, layout);
        converged = Steering.Steer(broadcast, new(step, Math.Max(askedOfZones, askedOfDampers), cost / costScale), Rounds);
        return !converged && Rounds < Tuning.MostRounds;
    }

    private StepControls ControlsAt(int step)
    {
        var controls = StepControls.Empty(Problem.Building);
        for (var zone = 0; zone < Problem.ZoneCount; zone++)
        {
            var (block, lane) = layout.SeatOf(zone);
            (controls.FlowKgS[zone], controls.ReheatKw[zone]) = layout.Block(block).Decisions(step, lane);
        }

        foreach (var ahu in Ahus)
            controls.OutdoorAirFraction[ahu.Shape.Index] = ahu.Steps[step].Damper;
        return controls;
    }
}
