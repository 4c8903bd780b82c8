using HvacCloud.Solver.Baselines.Rules;
using HvacCloud.Solver.Controllers;
using HvacCloud.Solver.Execution;
using HvacCloud.Solver.Joint.Kernels;
using HvacCloud.Solver.Model;
using HvacCloud.Solver.Simulation;
using HvacCloud.Solver.Symbolic;
using HvacCloud.Solver.Transcription;

namespace HvacCloud.Solver.Joint;

/// <summary>One solve of <see cref="JointController"/>: from an earlier slot's memory, through its stages, to a plan.</summary>
internal sealed class JointWorkspace : Workspace
{
    private readonly TimeGrid grid;
    private readonly JointKernels kernels;
    private readonly ZoneBlocks zones;
    private readonly Broadcast broadcast;
    private readonly FanSchedule fans;
    private bool isCold;

    public JointWorkspace(Problem problem)
        : base(problem)
    {
        (grid, kernels) = (new TimeGrid(problem), JointKernels.For(problem.Features));
        (zones, broadcast, fans) = (new(Stages, kernels.Zone), new(Stages, kernels.Zone), new(Stages));
    }

    public override int TotalsLength => Problem.Building.Ahus.Count * broadcast.TotalsPerAhu;

    public override int LeastZonesPerThread => 32;

    private Problem Stages => grid.Stages;

    /// <summary>Made on first use, since a zone's activity needs none.</summary>
    private InteriorPoint Method => field ??= new InteriorPoint(Stages, kernels, zones, broadcast);

    /// <summary>For each stage: each zone's numbers, each AHU's, and two for each peak charge.</summary>
    private int MemoryWidth =>
        Problem.ZoneCount * kernels.Zone.Remembered.Count + Method.Ahus.Length * kernels.Ahu.Remembered.Count
            + 2 * Problem.Context.PeakCharges.Count;

    public override void Start(WarmStart? warmStart)
    {
        var memory = grid.Recall(warmStart, MemoryWidth);
        if (memory is not null)
            PassMemory(memory, recall: true);
        isCold = memory is null;
        Method.Start(fans, isCold ? Settings.ColdBarrier : Settings.WarmBarrier);
    }

    public override StageStatus Begin(Stage stage)
    {
        if (stage == JointController.Rounded)
        {
            var stages = BestControls();
            fans.Round(stages);
            fans.ApplyTo(stages);
            StartFrom(new CheckedPlan(Stages, stages));
            Method.Start(fans, Settings.RoundedBarrier);
        }

        return StageStatus.NeedsRound;
    }

    public override IZoneWorker CreateWorker() => new ZoneWorker(zones, broadcast, kernels.Zone, Stages.Horizon);

    public override Proposal Conclude(bool finished)
    {
        var (stages, progress) = (BestControls(), Method.Progress);
        var outcome = finished ? progress.Outcome : SolverOutcome.Deadline;
        fans.ApplyTo(stages);

        // A search that went astray is a poor place to start from; one that only ran out of time is not.
        var memory = new double[Stages.Horizon * MemoryWidth];
        PassMemory(memory, recall: false);
        var isSound = outcome is not (SolverOutcome.RoundLimit or SolverOutcome.NumericalError)
            && Array.TrueForAll(memory, double.IsFinite);
        var proposal = new Proposal(grid.Expand(stages, isCold), Rounds, outcome, isSound ? grid.Remember(memory) : [])
        {
            Residual = progress.Residual,
            Log = progress.Log(),
        };
        return proposal.Converged ? proposal : NoWorseThanRules(proposal);
    }

    public override int CutAt(int position) => zones[zones.BlockAt(position)].FirstPosition;

    public override void PassBroadcast(Wire wire) => broadcast.Pass(wire);

    public override void PassZone(int position, Wire wire) => zones.Pass(position, wire);

    protected override void PassCoordinator(Wire wire)
    {
        wire.Pass(ref isCold);
        fans.Pass(wire);
        Method.Pass(wire);
    }

    protected override StageStatus Coordinate(ReadOnlySpan<double> totals)
    {
        if (broadcast.Moving)
            Method.Follow(totals);
        else if (!Method.Direct(totals))
            return fans.IsRelaxed && Method.Progress.Outcome != SolverOutcome.NumericalError
                ? StageStatus.Unsettled
                : StageStatus.Settled;
        return StageStatus.NeedsRound;
    }

    private Proposal NoWorseThanRules(Proposal proposal)
    {
        var rules = RulesController.Plan(Problem);
        return new CheckedPlan(Problem, proposal.Steps).Objective() <= new CheckedPlan(Problem, rules).Objective()
            ? proposal
            : proposal with { Steps = rules };
    }

    /// <summary>An interior point never reaches its limits, so a box that is all but shut is shut.</summary>
    private StepControls[] BestControls()
    {
        var stages = new StepControls[Stages.Horizon];
        for (var stage = 0; stage < stages.Length; stage++)
            stages[stage] = StepControls.Whole(Problem.Building);

        foreach (var (index, decision) in kernels.Zone.Program.Decisions.Index())
        {
            var offset = kernels.Zone.Iterate.OffsetOf(Method.Progress.IsBest ? decision.Symbol : kernels.Zone.Best[index]);
            for (var stage = 0; stage < stages.Length; stage++)
            {
                var values = decision.InPlan!(stages[stage])!;
                for (var zone = 0; zone < values.Length; zone++)
                    values[zone] = zones.At(zone, stage, offset);
            }
        }

        foreach (var (index, decision) in kernels.Ahu.Program.Decisions.Index())
        {
            foreach (var ahu in Method.Ahus)
            {
                var values = ahu.Stages[Method.Progress.IsBest ? decision.Symbol : kernels.Ahu.Best[index]];
                for (var stage = 0; stage < stages.Length; stage++)
                    decision.InPlan?.Invoke(stages[stage])![ahu.Index] = values[stage];
            }
        }

        EquipmentLimits.ShutTraces(Stages, stages);
        return stages;
    }

    /// <summary>Takes the zones' decisions and states from a plan, so that the solve starts where the dynamics hold.</summary>
    private void StartFrom(CheckedPlan plan)
    {
        void Set(Expr symbol, Func<int, int, double> byStageAndZone)
        {
            var offset = kernels.Zone.Iterate.OffsetOf(symbol);
            for (var stage = 0; stage < Stages.Horizon; stage++)
            {
                for (var zone = 0; zone < Problem.ZoneCount; zone++)
                    zones.At(zone, stage, offset) = byStageAndZone(stage, zone);
            }
        }

        foreach (var decision in kernels.Zone.Program.Decisions)
            Set(decision.Symbol, (stage, zone) => decision.InPlan!(plan.Controls[stage])![zone]);
        foreach (var state in kernels.Zone.Program.States)
            Set(state.Symbol, (stage, zone) => state.Read(Stages, plan.Outcomes[stage].End, plan.Controls[stage], zone));
    }

    /// <summary>Copies what a later solve starts from into a memory, or back out of one.</summary>
    private void PassMemory(double[] memory, bool recall)
    {
        int width = MemoryWidth, first = 0;
        void Pass(ref double iterate, int stage, int place) =>
            _ = recall ? iterate = memory[stage * width + place] : memory[stage * width + place] = iterate;

        foreach (var symbol in kernels.Zone.Remembered)
        {
            var offset = kernels.Zone.Iterate.OffsetOf(symbol);
            for (var zone = 0; zone < Problem.ZoneCount; zone++, first++)
            {
                for (var stage = 0; stage < Stages.Horizon; stage++)
                    Pass(ref zones.At(zone, stage, offset), stage, first);
            }
        }

        foreach (var ahu in Method.Ahus)
        {
            foreach (var symbol in kernels.Ahu.Remembered)
            {
                var (column, place) = (ahu.Stages[symbol], first++);
                for (var stage = 0; stage < Stages.Horizon; stage++)
                    Pass(ref column[stage], stage, place);
            }
        }

        Method.Meter?.PassMultipliers(memory.AsSpan(first), width, recall);
    }
}
